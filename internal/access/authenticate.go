package access

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"sync"

	"objserver/internal/object"
	"objserver/internal/txn"
)

// hashingAtOnce bounds the memory that sign-ins take, at 19 MiB each.
const hashingAtOnce = 2

// Credentials are what a caller sent to say who they are.
type Credentials struct{ User, Password string }

// Authenticator checks credentials. It remembers, by a keyed hash, the password
// that each user last got right, or every request would pay for argon2.
type Authenticator struct {
	key      []byte
	verified sync.Map // a user's id to a proof
	hashing  chan struct{}
}

// proof stands for a password having matched a hash.
type proof [sha256.Size]byte

// NewAuthenticator returns an authenticator that remembers nothing yet.
func NewAuthenticator() *Authenticator {
	return &Authenticator{key: []byte(rand.Text()), hashing: make(chan struct{}, hashingAtOnce)}
}

// Authenticate returns the caller whom credentials, which may be nil, prove. The
// user is read in the transaction, so a change of password holds at once.
func (a *Authenticator) Authenticate(tx *txn.Tx, credentials *Credentials) (Caller, error) {
	if credentials == nil {
		return Caller{}, nil
	}
	user, err := loadUser(tx, credentials.User)
	if err != nil {
		return Caller{}, err
	}
	checked := user
	if user == nil {
		checked = &User{PasswordHash: decoyHash()}
	}
	matches, err := a.check(tx.Context(), checked, credentials.Password)
	if err == nil && (!matches || user == nil) {
		err = object.Errorf(object.Unauthenticated, "unauthenticated", "the user name or the password is wrong")
	}
	return Caller{User: user}, err
}

func (a *Authenticator) check(ctx context.Context, user *User, password string) (bool, error) {
	mac := hmac.New(sha256.New, a.key)
	mac.Write([]byte(user.PasswordHash + "\x00" + password))
	given := proof(mac.Sum(nil))
	remembered := func() bool {
		known, _ := a.verified.Load(user.ID)
		return known == given
	}
	if remembered() {
		return true, nil
	}
	select {
	case a.hashing <- struct{}{}:
		defer func() { <-a.hashing }()
	case <-ctx.Done():
		return false, ctx.Err()
	}
	if !remembered() && !passwordMatches(password, user.PasswordHash) {
		return false, nil
	}
	a.verified.Store(user.ID, given)
	return true, nil
}
