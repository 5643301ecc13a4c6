package publish_test

import (
	"encoding/base64"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"testing"

	"golang.org/x/crypto/argon2"

	"objserver/internal/access"
	"objserver/internal/apitest"
	"objserver/internal/object"
	"objserver/internal/txn"
)

// site is two servers on one store, behind a proxy. Its stories share it, each
// with users of its own, since databases and password hashes are slow to make.
type site struct {
	*apitest.Client
	t            *testing.T
	server, peer *apitest.Server
	log          *lockedLog
}

type lockedLog struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *lockedLog) Write(line []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(line)
}

func (l *lockedLog) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

func TestAuthentication(t *testing.T) {
	log := &lockedLog{}
	apitest.RunWith(t, apitest.Options{BehindProxy: true, Log: log}, func(t *testing.T, s *apitest.Server) {
		peer := s.Peer()
		for _, story := range []struct {
			name string
			tell func(site)
		}{
			{"users", site.users},
			{"groups and roles", site.groupsAndRoles},
			{"accounts need a manager", site.accountsNeedAManager},
			{"preconditions on accounts", site.accountPreconditions},
			{"namesakes", site.namesakes},
			{"taken away at once", site.takenAwayAtOnce},
			{"sign in and out", site.signInAndOut},
			{"the oldest sign-in ends", site.oldestSignInEnds},
			{"cookie", site.cookie},
			{"own password", site.ownPassword},
			{"tokens", site.tokens},
			{"expiry", site.expiry},
			{"failed sign-ins", site.failedSignIns},
			{"other origins", site.otherOrigins},
			{"no secret is kept or told", site.secrets},
			{"recent failures", site.recentFailures},
			{"last Manager", site.lastManager}, // last, since it deposes admin
		} {
			t.Run(story.name, func(t *testing.T) { story.tell(site{s.For(t), t, s, peer, log}) })
		}
	})
}

func (s site) update(change func(*txn.Tx) error) {
	s.t.Helper()
	if _, err := s.server.Transactions().Update(s.t.Context(), change); err != nil {
		s.t.Fatal(err)
	}
}

func (s site) withUser(name string, change func(*txn.Tx, *access.User)) {
	s.t.Helper()
	s.update(func(tx *txn.Tx) error {
		user, err := access.LoadUser(tx, name)
		if err == nil {
			change(tx, user)
		}
		return err
	})
}

const cheapPassword = "cheap to check"

// user makes a user who has cheapPassword, and returns a client with a token of theirs.
func (s site) user(name string, groups ...string) *apitest.Client {
	s.t.Helper()
	client := s.server.User(name, groups...).For(s.t)
	hash := base64.RawStdEncoding.EncodeToString(argon2.IDKey([]byte(cheapPassword), nil, 1, 8, 1, 32))
	s.withUser(name, func(tx *txn.Tx, user *access.User) {
		user.PasswordHash = "$argon2id$v=19$m=8,t=1,p=1$$" + hash
		user.Save(tx)
	})
	return client
}

func (s site) signIn(name string) string {
	s.t.Helper()
	return s.Login(name, cheapPassword).Is(200).Text("token")
}

func (s site) takenAwayAtOnce() {
	bearer := s.user("tom", "toms").Via(s.peer)
	s.Make("/toms")
	s.Put("/@roles/Looker", `{"permissions": ["view"]}`).Is(201)
	for _, row := range []struct{ grants, method, target, body string }{
		{`{"user:tom": ["Reader"]}`, "PUT", "/toms/@sharing", `{}`},
		{`{"user:tom": ["Looker"]}`, "PUT", "/@roles/Looker", `{"permissions": []}`},
		{`{"group:toms": ["Reader"]}`, "PUT", "/@users/tom", `{"groups": []}`},
	} {
		s.Share("/toms", `{"grants": `+row.grants+`}`)
		bearer.Get("/toms").Is(200)
		s.Do(row.method, row.target, row.body).Is(200)
		bearer.Get("/toms").Fails(404, "not_found")
	}

	basic, signedIn := bearer.As("tom", cheapPassword), bearer.Bearer(s.signIn("tom"))
	basic.Get("/@me").Is(200)
	signedIn.Get("/@me").Is(200)
	s.Put("/@users/tom", `{"password": "another"}`).Is(200)
	basic.Get("/@me").Fails(401, "unauthenticated")
	signedIn.Get("/@me").Fails(401, "unauthenticated")

	bearer.Get("/@me").Is(200)
	bearer.Via(s.server).Delete("/@tokens/test").Is(204)
	bearer.Get("/@me").Fails(401, "unauthenticated")

	basic = basic.As("tom", "another")
	basic.Get("/@me").Is(200)
	s.Delete("/@users/tom").Is(204)
	basic.Get("/@me").Fails(401, "unauthenticated")

	s.user("tim").Batch("/@batch", "DELETE /@tokens/test", "GET /@me").Fails(401, "unauthenticated").Has(`{"index": 1}`)
}

func (s site) secrets() {
	const password = "marked-password"
	told := s.Put("/@users/sue", `{"password": "`+password+`"}`).Is(201).Body
	signIn := s.Login("sue", password).Is(200).Text("token")
	sue := s.Cookie(signIn)
	script := sue.Post("/@tokens", `{"name": "job"}`).Is(201).Text("token")
	told += s.Bearer(script+"x").Get("/@me").Is(401).Body + sue.Post("/@password", `{"old": "`+password+`"}`).Is(400).Body +
		s.Put("/@users/sue", `{"password": "`+password+`", "groups": ["none"]}`).Is(422).Body +
		sue.Get("/@me").Is(200).Body + s.Bearer(script).Get("/@tokens").Is(200).Body
	for _, target := range []string{"/@users", "/@users/sue", "/@errors", "/@sharing", "/@permissions?user=sue", "/@search", "/"} {
		told += s.Get(target).Is(200).Body
	}
	stored := s.storedOf("sue")
	hashes := regexp.MustCompile(`\$argon2id\$v=19\$[^"]+|\b[0-9a-f]{64}\b`).FindAllString(stored, -1)
	if len(hashes) != 3 || !strings.Contains(s.log.String(), "/@users/sue") {
		s.t.Fatalf("want three hashes in %s, and sue in the log", stored)
	}
	plain := []string{password, signIn, script, base64.StdEncoding.EncodeToString([]byte("admin:" + apitest.Password))}
	for _, secret := range plain {
		if strings.Contains(stored, secret) {
			s.t.Errorf("%s is stored in clear", secret)
		}
	}
	for _, secret := range append(hashes, plain...) {
		if strings.Contains(told, secret) || strings.Contains(s.log.String(), secret) {
			s.t.Errorf("%s is in an answer or in the log", secret)
		}
	}
}

// storedOf returns all that the store holds of a user, as JSON.
func (s site) storedOf(name string) (stored string) {
	s.update(func(tx *txn.Tx) error {
		users, err := tx.Settings("user")
		stored = string(object.AppendJSON(nil, users[name]))
		for _, kind := range []access.TokenKind{access.SignIn, access.Script} {
			tokens, errTokens := tx.Settings(fmt.Sprintf("%s/%s", kind, object.At[object.ID](users[name], "id")))
			for name, token := range tokens {
				stored += " " + name + string(object.AppendJSON(nil, token))
			}
			err = errors.Join(err, errTokens)
		}
		return err
	})
	return stored
}
