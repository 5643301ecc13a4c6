package access

import (
	"encoding/base64"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/crypto/argon2"

	"objserver/internal/object"
	"objserver/internal/store/storetest"
	"objserver/internal/txn"
)

// gate tries passwords against one user, whose hash is cheap.
type gate struct {
	t    *testing.T
	auth *Authenticator
	user *User
}

func newGate(t *testing.T) gate {
	hash := base64.RawStdEncoding.EncodeToString(argon2.IDKey([]byte("right"), nil, 1, 8, 1, hashBytes))
	return gate{t, NewAuthenticator(), &User{ID: object.NewID(), PasswordHash: "$argon2id$v=19$m=8,t=1,p=1$$" + hash}}
}

func (g gate) try(address, name, password string) (outcome string, wait time.Duration) {
	matches, err := g.auth.check(g.t.Context(), g.user, Credentials{User: name, Password: password, Address: address})
	if wait, limited := errors.AsType[Wait](err); limited && object.Is(err, object.TooOften) {
		return "limited", time.Duration(wait)
	} else if err != nil {
		return err.Error(), 0
	}
	return map[bool]string{true: "in", false: "refused"}[matches], 0
}

func (g gate) want(want, address, name, password string) time.Duration {
	g.t.Helper()
	got, wait := g.try(address, name, password)
	if got != want {
		g.t.Fatalf("%s from %s with %q: %s, want %s", name, address, password, got, want)
	}
	return wait
}

func TestTheLimitForAUserLastsAsLongAsItSays(t *testing.T) {
	for _, start := range []time.Duration{0, 30 * time.Second, 59 * time.Second} {
		synctest.Test(t, func(t *testing.T) {
			time.Sleep(start)
			g := newGate(t)
			g.want("in", "a", "zoé", "right")
			for range failuresPerUser {
				g.want("refused", "a", "zoé", "wrong")
			}
			g.want("limited", "a", "zoe\u0301", "wrong")
			g.want("in", "b", "zoé", "right")
			time.Sleep(g.want("limited", "a", "zoé", "right") - time.Second)
			g.want("limited", "a", "zoé", "right")
			time.Sleep(time.Second)
			g.want("in", "a", "zoé", "right")
		})
	}
}

func TestTheLimitForAnAddressSparesThoseSignedIn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := newGate(t)
		g.want("in", "a", "ann", "right")
		for i := range failuresPerAddress {
			g.want("refused", "a", fmt.Sprint("user", i), "wrong")
		}
		g.want("limited", "a", "another", "wrong")
		g.want("refused", "b", "another", "wrong")
		g.want("in", "a", "ann", "right")
		// What is remembered must not become a way to guess for free.
		for range failuresPerUser {
			g.want("limited", "a", "ann", "wrong")
		}
		g.want("limited", "a", "ann", "right")
	})
}

func TestGuessesAtOnceAreLimitedToo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := newGate(t)
		var guesses sync.WaitGroup
		var tried atomic.Int64
		for range 200 {
			guesses.Go(func() {
				if outcome, _ := g.try("a", "ann", "wrong"); outcome != "limited" {
					tried.Add(1)
				}
			})
		}
		if guesses.Wait(); tried.Load() < failuresPerUser || tried.Load() >= failuresPerUser+hashingAtOnce {
			t.Errorf("%d guesses were tried", tried.Load())
		}
	})
}

// A hash is known by the memory that it takes, which nothing else here comes near.
func TestAnUnknownUserCostsOneHashLikeAWrongPassword(t *testing.T) {
	txns, auth := txn.NewManager(storetest.New(t, "bolt").Open(t)), NewAuthenticator()
	defer txns.Close()
	ann := User{ID: object.NewID(), Name: "ann", PasswordHash: HashPassword("right")}
	if _, err := txns.Update(t.Context(), func(tx *txn.Tx) error { ann.Save(tx); return nil }); err != nil {
		t.Fatal(err)
	}
	for _, row := range []struct {
		user, password string
		hashes         uint64
		right          bool
	}{
		{"ann", "wrong", 1, false},
		{"nobody", "wrong", 1, false},
		{"no/name", "", 1, false},
		{"ann", "right", 1, true},
		{"ann", "right", 0, true},
		{"ann", "wrong", 1, false},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := txns.View(t.Context(), func(tx *txn.Tx) error {
			_, err := auth.Verify(tx, Credentials{User: row.user, Password: row.password})
			return err
		})
		runtime.ReadMemStats(&after)
		if hashes := (after.TotalAlloc - before.TotalAlloc) / (argonMemory << 10); hashes != row.hashes || (err == nil) != row.right {
			t.Errorf("%+v: %d hashes, %v", row, hashes, err)
		}
	}
}
