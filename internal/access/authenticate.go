package access

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"sync"

	"golang.org/x/text/unicode/norm"

	"objserver/internal/object"
	"objserver/internal/txn"
)

// hashingAtOnce bounds the memory that sign-ins take, at 19 MiB each.
const hashingAtOnce = 2

// Credentials are what a caller sent to say who they are: a token, or else a user and a password.
type Credentials struct {
	User, Password string
	Token          string
	// Optional makes a caller with a bad token anonymous. A browser keeps sending a cookie that has run out.
	Optional bool
	// Address is where they came from, which failures are counted by.
	Address string
}

// Authenticator checks credentials. It remembers, by a keyed hash, the password
// that each user last got right, or every request would pay for argon2.
type Authenticator struct {
	key      []byte
	verified sync.Map // a user's id to a proof
	hashing  chan struct{}
	failures *throttle
	groups   txn.Memo[Groups]
	roles    txn.Memo[Roles]
}

// proof stands for a password having matched a hash.
type proof [sha256.Size]byte

// NewAuthenticator returns an authenticator that remembers nothing yet.
func NewAuthenticator() *Authenticator {
	return &Authenticator{
		key: []byte(rand.Text()), hashing: make(chan struct{}, hashingAtOnce), failures: newThrottle(),
		groups: txn.Memo[Groups]{Kind: groupKind, Build: readGroups}, roles: txn.Memo[Roles]{Kind: roleKind, Build: readRoles},
	}
}

// Authenticate returns the caller whom credentials, which may be nil, prove. All of
// it is read in the transaction, so whatever is taken away is gone at once.
func (a *Authenticator) Authenticate(tx *txn.Tx, credentials *Credentials) (caller Caller, err error) {
	var user *User
	var token *Token
	switch {
	case credentials == nil:
	case credentials.Token == "":
		user, err = a.Verify(tx, *credentials)
	default:
		if user, token, err = redeem(tx, credentials.Token); user == nil && err == nil && !credentials.Optional {
			err = object.Errorf(object.Unauthenticated, "unauthenticated", "the token is wrong, has expired or was revoked")
		}
	}
	if err == nil {
		caller, err = a.CallerOf(tx, user)
	}
	caller.Token = token
	return caller, err
}

// CallerOf returns a user, who may be nil, as a caller.
func (a *Authenticator) CallerOf(tx *txn.Tx, user *User) (Caller, error) {
	roles, err := a.roles.Get(tx)
	if err != nil {
		return Caller{}, err
	}
	caller := Caller{User: user, Roles: *roles}
	if user != nil && len(user.GroupIDs) > 0 {
		groups, err := a.Groups(tx)
		if err != nil {
			return Caller{}, err
		}
		caller.Groups = groups.Of(user)
	}
	return caller, nil
}

// Groups returns all the groups.
func (a *Authenticator) Groups(tx *txn.Tx) (*Groups, error) { return a.groups.Get(tx) }

// Verify returns the user whose name and password these are. An unknown user takes
// as long as a wrong password, and is counted like one.
func (a *Authenticator) Verify(tx *txn.Tx, credentials Credentials) (*User, error) {
	user, err := LoadUser(tx, credentials.User)
	if err != nil {
		return nil, err
	}
	checked := user
	if user == nil {
		checked = &User{PasswordHash: decoyHash()}
	}
	if matches, err := a.check(tx.Context(), checked, credentials); err != nil {
		return nil, err
	} else if !matches || user == nil {
		return nil, object.Errorf(object.Unauthenticated, "unauthenticated", "the user name or the password is wrong")
	}
	return user, nil
}

func (a *Authenticator) check(ctx context.Context, user *User, credentials Credentials) (bool, error) {
	mac := hmac.New(sha256.New, a.key)
	mac.Write([]byte(user.PasswordHash + "\x00" + credentials.Password))
	given, address := proof(mac.Sum(nil)), credentials.Address
	pair := address + " " + norm.NFC.String(credentials.User)
	// decided is asked again after the wait for a hash, since much can happen meanwhile.
	decided := func() (bool, error) {
		if err := a.failures.check(pair, failuresPerUser); err != nil {
			return false, err
		}
		known, remembered := a.verified.Load(user.ID)
		if known == given {
			return true, nil
		}
		err := a.failures.check(address, failuresPerAddress)
		if err != nil && remembered { // the comparison above was a guess too
			a.failures.fail(pair)
		}
		return false, err
	}
	if matches, err := decided(); matches || err != nil {
		return matches, err
	}
	release, err := a.takeHasher(ctx)
	if err != nil {
		return false, err
	}
	defer release()
	if matches, err := decided(); matches || err != nil {
		return matches, err
	}
	if !passwordMatches(credentials.Password, user.PasswordHash) {
		a.failures.fail(pair, address)
		return false, nil
	}
	a.verified.Store(user.ID, given)
	return true, nil
}

func (a *Authenticator) takeHasher(ctx context.Context) (release func(), err error) {
	select {
	case a.hashing <- struct{}{}:
		return func() { <-a.hashing }, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// Hash is [HashPassword], within the bound on hashes at once.
func (a *Authenticator) Hash(ctx context.Context, password string) (string, error) {
	release, err := a.takeHasher(ctx)
	if err != nil {
		return "", err
	}
	defer release()
	return HashPassword(password), nil
}

// Renew returns a caller as they are now, or an error if what they signed in with no longer holds.
func (a *Authenticator) Renew(tx *txn.Tx, was Caller) (caller Caller, err error) {
	var user *User
	token := was.Token
	if was.User != nil {
		if user, err = LoadUser(tx, was.User.Name); user != nil && token != nil {
			token, err = user.Token(tx, token.Kind, token.Name)
		}
		holds := user != nil && user.ID == was.User.ID && (was.Token == nil && user.PasswordHash == was.User.PasswordHash ||
			token != nil && token.hash == was.Token.hash && !token.Expired(tx.Now()))
		if err == nil && !holds {
			err = object.Errorf(object.Unauthenticated, "unauthenticated", "the credentials no longer hold")
		}
	}
	if err == nil {
		caller, err = a.CallerOf(tx, user)
	}
	caller.Token, caller.System = token, was.System
	return caller, err
}
