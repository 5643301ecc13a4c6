package apitest

import (
	"crypto/rand"
	"encoding/base64"
	"net/netip"
	"strings"

	"golang.org/x/crypto/argon2"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/txn"
)

// passwordHash returns a new hash of [Password] at argon2's least cost, which the server reads from the hash.
func passwordHash() string {
	salt, text := []byte(rand.Text()), base64.RawStdEncoding.EncodeToString
	return "$argon2id$v=19$m=8,t=1,p=1$" + text(salt) + "$" + text(argon2.IDKey([]byte(Password), salt, 1, 8, 1, 32))
}

// User creates a user whose password is [Password], in groups that are made if
// need be, and returns a client with a token of theirs named "test". It writes
// straight to the store, since hashing a password for each user is slow.
func (s *Server) User(name string, groups ...string) *Client {
	s.tb.Helper()
	user := access.User{ID: object.NewID(), Name: name, PasswordHash: passwordHash()}
	var bearer string
	if _, err := s.txns.Update(s.tb.Context(), func(tx *txn.Tx) error {
		user.Save(tx)
		_, bearer = user.Issue(tx, access.Script, "test", 0)
		return nil
	}); err != nil {
		s.tb.Fatalf("creating the user %s: %v", name, err)
	}
	for _, group := range groups {
		s.Put(s.options.BasePath+"/@groups/"+group, `{}`).Is(200, 201)
	}
	if len(groups) > 0 {
		s.Put(s.options.BasePath+"/@users/"+name, `{"groups":`+encode(groups)+`}`).Is(200)
	}
	return s.Bearer(bearer)
}

// Transactions returns the running server's, for a test that must look at or plant what no route reaches.
func (s *Server) Transactions() *txn.Manager { return s.txns }

func (s *Server) trustedProxies() []netip.Prefix {
	if !s.options.BehindProxy {
		return nil
	}
	return []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8"), netip.MustParsePrefix("::1/128")}
}

// Bearer returns a client that signs in with a token.
func (c *Client) Bearer(token string) *Client { return c.With("Authorization", "Bearer "+token) }

// Cookie returns a client that signs in with a token in the cookie, as a browser does.
func (c *Client) Cookie(token string) *Client {
	return c.Anonymous().With("Cookie", "objserver="+token)
}

// From returns a client that says it forwards for an address.
func (c *Client) From(address string) *Client { return c.With("X-Forwarded-For", address) }

// Via returns a client that sends the same headers to another server.
func (c *Client) Via(server *Server) *Client {
	next := *c
	next.server = server
	return &next
}

// Login posts a name and a password to @login.
func (c *Client) Login(user, password string) *Answer {
	c.t.Helper()
	return c.Anonymous().Post(c.server.options.BasePath+"/@login", encode(map[string]string{"user": user, "password": password}))
}

// Share replaces the sharing of the object at a path.
func (c *Client) Share(path, sharing string) {
	c.t.Helper()
	c.Put(strings.TrimSuffix(path, "/")+"/@sharing", sharing).Is(200)
}
