package tree

import (
	"cmp"
	"slices"
	"time"

	"objserver/internal/access"
	"objserver/internal/object"
)

// SignInLife is how long the token of a sign-in lasts.
const SignInLife = 30 * 24 * time.Hour

const (
	maxSignIns = 100  // of one user; one more ends the oldest
	maxTokens  = 1000 // of one user, for scripts
)

// Token describes a token. Secret is set only when it is new.
type Token struct {
	Name             string
	Created, Expires object.Instant // Expires is 0 for never
	Secret           string
}

func describeToken(token *access.Token, secret string) Token {
	return Token{Name: token.Name, Created: token.Created, Expires: token.Expires, Secret: secret}
}

// Renew reads the caller's groups and roles again, after a request of a batch may have changed them.
func (s *Session) Renew() (err error) {
	s.caller, err = s.tree.auth.Renew(s.tx, s.caller)
	return err
}

// Me returns the caller.
func (s *Session) Me() (User, error) {
	if s.caller.User == nil {
		return User{}, errSignIn()
	}
	return s.describeUser(s.caller.User)
}

// SignIn returns a new token for a user's name and password.
func (s *Session) SignIn(name, password string) (Token, error) {
	user, err := s.tree.auth.Verify(s.tx, access.Credentials{User: name, Password: password, Address: s.actor.Address})
	if err != nil {
		return Token{}, err
	}
	earlier, err := user.Tokens(s.tx, access.SignIn)
	for i, token := range earlier {
		if token.Expired(s.tx.Now()) || len(earlier)-i >= maxSignIns {
			token.Revoke(s.tx)
		}
	}
	s.tx.SetUser(user.Name)
	return describeToken(user.Issue(s.tx, access.SignIn, object.NewID().String(), s.tx.Now()+object.Instant(SignInLife.Milliseconds()))), err
}

// SignOut revokes the token that the caller came with, if any.
func (s *Session) SignOut() {
	if s.caller.Token != nil {
		s.caller.Token.Revoke(s.tx)
	}
}

// ChangePassword sets the caller's own password, given the old one, and ends their other sign-ins.
func (s *Session) ChangePassword(old, next string) error {
	if s.caller.User == nil {
		return errSignIn()
	}
	user, err := s.tree.auth.Verify(s.tx, access.Credentials{User: s.caller.User.Name, Password: old, Address: s.actor.Address})
	if object.Is(err, object.Unauthenticated) {
		return s.forbidden("the old password is wrong")
	}
	var faults object.Faults
	checkPassword(next, "/new", &faults)
	if err = cmp.Or(err, faults.Err()); err == nil {
		if err = s.setPassword(user, next, s.caller.Token); err == nil {
			user.Save(s.tx)
		}
	}
	return err
}

func (s *Session) scriptTokens() ([]*access.Token, error) {
	if s.caller.User == nil {
		return nil, errSignIn()
	}
	return s.caller.User.Tokens(s.tx, access.Script)
}

// Tokens returns the caller's tokens for scripts.
func (s *Session) Tokens() (tokens []Token, err error) {
	stored, err := s.scriptTokens()
	for _, token := range stored {
		tokens = append(tokens, describeToken(token, ""))
	}
	return tokens, err
}

// AddToken makes a token for a script of the caller's. It expires at an instant, or never if that is 0.
func (s *Session) AddToken(text string, expires object.Instant) (Token, error) {
	name, invalid := object.ParseName(text)
	stored, err := s.scriptTokens()
	switch err = cmp.Or(err, invalid); {
	case err != nil:
		return Token{}, err
	case slices.ContainsFunc(stored, func(token *access.Token) bool { return token.Name == string(name) }):
		return Token{}, object.Errorf(object.Conflict, "name_taken", "you have a token named %s; delete it first", object.Quote(text))
	case len(stored) >= maxTokens:
		return Token{}, object.Exceeds("you have the limit of %d tokens; delete one first", maxTokens)
	case expires != 0 && expires <= s.tx.Now():
		return Token{}, object.InvalidAt("/expires", "is in the past")
	}
	return describeToken(s.caller.User.Issue(s.tx, access.Script, string(name), expires)), nil
}

// DeleteToken revokes one of the caller's tokens for scripts.
func (s *Session) DeleteToken(text string) error {
	name, _ := object.ParseName(text)
	stored, err := s.scriptTokens()
	for _, token := range stored {
		if token.Name == string(name) {
			token.Revoke(s.tx)
			return nil
		}
	}
	return cmp.Or(err, errNoSuch("token", text))
}
