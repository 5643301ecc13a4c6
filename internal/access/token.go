package access

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"encoding/hex"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/store"
	"objserver/internal/txn"
)

// TokenKind tells the tokens of sign-ins from those that users make for scripts.
type TokenKind string

// The kinds of token.
const (
	SignIn TokenKind = "signin"
	Script TokenKind = "token"
)

// tokenPrefix lets a scanner for leaked secrets know a token.
const tokenPrefix = "obj_"

// Token is what is kept of a bearer token. The token itself says where that is,
// and holds a random secret, of which only a hash is kept.
type Token struct {
	Kind             TokenKind
	Name             string
	Created, Expires object.Instant // Expires is 0 for never
	user             object.ID
	hash             string
}

func (u *User) tokenKind(kind TokenKind) string { return string(kind) + "/" + u.ID.String() }

func (t *Token) key() store.SettingKey {
	return store.SettingKey{Kind: (&User{ID: t.user}).tokenKind(t.Kind), Name: t.Name}
}

// Expired reports whether the token has run out.
func (t *Token) Expired(now object.Instant) bool { return t.Expires != 0 && t.Expires <= now }

// Revoke deletes the token.
func (t *Token) Revoke(tx *txn.Tx) { tx.PutSetting(t.key(), nil) }

func hashToken(bearer string) string {
	sum := sha256.Sum256([]byte(bearer))
	return hex.EncodeToString(sum[:])
}

// Issue stores a new token, and returns it as a caller sends it.
func (u *User) Issue(tx *txn.Tx, kind TokenKind, name string, expires object.Instant) (*Token, string) {
	bearer := tokenPrefix + base64.RawURLEncoding.EncodeToString([]byte(strings.Join([]string{rand.Text(), u.Name, string(kind), name}, "/")))
	token := &Token{Kind: kind, Name: name, Created: tx.Now(), Expires: expires, user: u.ID, hash: hashToken(bearer)}
	tx.PutSetting(token.key(), object.D("hash", token.hash, "created", token.Created, "expires", expires))
	return token, bearer
}

func (u *User) readToken(kind TokenKind, name string, setting object.Doc) *Token {
	return &Token{
		Kind: kind, Name: name, user: u.ID, hash: object.At[string](setting, "hash"),
		Created: object.At[object.Instant](setting, "created"), Expires: object.At[object.Instant](setting, "expires"),
	}
}

// Token returns one of the user's tokens, or nil.
func (u *User) Token(tx *txn.Tx, kind TokenKind, name string) (*Token, error) {
	setting, err := tx.Setting(store.SettingKey{Kind: u.tokenKind(kind), Name: name})
	if setting == nil {
		return nil, err
	}
	return u.readToken(kind, name, setting), nil
}

// Tokens returns the user's tokens of a kind, the oldest first.
func (u *User) Tokens(tx *txn.Tx, kind TokenKind) (tokens []*Token, err error) {
	settings, err := tx.Settings(u.tokenKind(kind))
	for name, setting := range settings {
		tokens = append(tokens, u.readToken(kind, name, setting))
	}
	slices.SortFunc(tokens, func(a, b *Token) int { return cmp.Or(cmp.Compare(a.Created, b.Created), cmp.Compare(a.Name, b.Name)) })
	return tokens, err
}

// Revoke deletes the user's tokens of a kind, but for one, which may be nil.
func (u *User) Revoke(tx *txn.Tx, kind TokenKind, spared *Token) error {
	tokens, err := u.Tokens(tx, kind)
	for _, token := range tokens {
		if spared == nil || token.key() != spared.key() {
			token.Revoke(tx)
		}
	}
	return err
}

// redeem returns the user and the token that a bearer token proves, or nils.
func redeem(tx *txn.Tx, bearer string) (*User, *Token, error) {
	text, err := base64.RawURLEncoding.DecodeString(strings.TrimPrefix(bearer, tokenPrefix))
	parts := strings.Split(string(text), "/")
	if err != nil || len(parts) != 4 || TokenKind(parts[2]) != SignIn && TokenKind(parts[2]) != Script {
		return nil, nil, nil
	}
	name, invalid := object.ParseName(parts[3])
	user, err := LoadUser(tx, parts[1])
	if user == nil || invalid != nil {
		return nil, nil, err
	}
	token, err := user.Token(tx, TokenKind(parts[2]), string(name))
	if token == nil || subtle.ConstantTimeCompare([]byte(token.hash), []byte(hashToken(bearer))) != 1 || token.Expired(tx.Now()) {
		return nil, nil, err
	}
	return user, token, nil
}
