// Package tree is what can be done to the tree of objects: resolve, add, change,
// move, copy, delete and list, and change the types.
//
// Every operation takes a path and checks the caller's permission itself, so
// nothing above can forget to. A [Node] is handed out only to a caller who may
// see it. Operations run in a [Session], whose callback may be run again: see
// package txn.
package tree

import (
	"context"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/schema"
	"objserver/internal/store"
	"objserver/internal/txn"
)

// MaxSubtree is how many objects one move, copy, delete or bulk change may take.
const MaxSubtree = 100_000

// AdminName is the first user's.
const AdminName = "admin"

// Tree is the tree in one store. It is safe for concurrent use.
type Tree struct {
	txns    *txn.Manager
	auth    *access.Authenticator
	types   txn.Memo[schema.Catalog]
	anchors txn.Memo[anchorCache]
	feed    feed
	process object.ID // tells this process's type changes from others'
}

// New returns the tree that a manager's store holds.
func New(txns *txn.Manager) *Tree {
	t := &Tree{
		txns: txns, auth: access.NewAuthenticator(), process: object.NewID(),
		types:   txn.Memo[schema.Catalog]{Kind: schema.SettingKind, Build: schema.NewCatalog},
		anchors: txn.Memo[anchorCache]{Kind: sharingKind, Build: newAnchorCache},
	}
	t.feed.tree = t
	return t
}

// Actor is who a session is for. The zero value is anonymous.
type Actor struct {
	Credentials *access.Credentials
	Address     string // where the request came from
	System      bool   // the server itself
}

// System returns the server itself, which may do anything.
func System() Actor { return Actor{System: true} }

// Session is one caller's transaction on the tree.
type Session struct {
	tree    *Tree
	actor   Actor
	hashes  map[string]string // of new passwords, kept from one run to the next
	tx      *txn.Tx
	caller  access.Caller
	catalog *schema.Catalog
}

// Context returns the context to work in.
func (s *Session) Context() context.Context { return s.tx.Context() }

// View runs fn on a snapshot.
func (t *Tree) View(ctx context.Context, actor Actor, fn func(*Session) error) error {
	return t.txns.View(ctx, t.inSession(actor, fn))
}

// Update runs fn and commits its changes. It returns the transaction's number,
// or 0 if nothing changed.
func (t *Tree) Update(ctx context.Context, actor Actor, fn func(*Session) error) (int64, error) {
	return t.txns.Update(ctx, t.inSession(actor, fn))
}

// DryRun does all that Update does, but commit.
func (t *Tree) DryRun(ctx context.Context, actor Actor, fn func(*Session) error) error {
	return t.txns.DryRun(ctx, t.inSession(actor, fn))
}

func (t *Tree) inSession(actor Actor, fn func(*Session) error) func(*txn.Tx) error {
	hashes := map[string]string{}
	return func(tx *txn.Tx) (err error) {
		s := &Session{tree: t, actor: actor, hashes: hashes, tx: tx}
		if s.caller, err = t.auth.Authenticate(tx, actor.Credentials); err != nil {
			return err
		}
		if s.caller.System = actor.System; s.caller.User != nil {
			tx.SetUser(s.caller.User.Name)
		}
		if s.catalog, err = t.types.Get(tx); err != nil {
			return err
		}
		return fn(s)
	}
}

// Ping reports whether the store answers.
func (t *Tree) Ping(ctx context.Context) error { return t.txns.Store().Ping(ctx) }

// Init gives a new store its root and its first user, who manages it. It reports
// whether it did: if not, the password was not used. It refuses a store that is half filled.
func (t *Tree) Init(ctx context.Context, adminPassword string) (created bool, err error) {
	return t.InitHashed(ctx, func() string { return access.HashPassword(adminPassword) })
}

// InitHashed is [Tree.Init] with the hash of admin's password, which it asks for once at most.
func (t *Tree) InitHashed(ctx context.Context, hash func() string) (created bool, err error) {
	admin := access.User{ID: object.NewID(), Name: AdminName}
	seq, err := t.Update(ctx, System(), func(s *Session) error {
		if err := RequireWhole(s.tx); err != nil {
			return err
		}
		if needed, err := s.needsOwner(); !needed {
			return err
		}
		if admin.PasswordHash == "" {
			admin.PasswordHash = hash()
		}
		if err := s.tx.Alone(); err != nil { // a filling that begins meanwhile leaves no record to be overtaken by
			return err
		}
		admin.Save(s.tx)
		sharing := access.Sharing{Grants: []access.Grant{{Principal: admin.Principal(), Name: admin.Name, Roles: []string{access.Manager}}}}
		return s.ownRoot(sharing.Encode())
	})
	return seq != 0, err
}

// RequireWhole refuses a store whose filling has not finished.
func RequireWhole(tx *txn.Tx) error {
	mark, err := tx.Setting(store.FillingKey())
	if mark != nil {
		return store.ErrFilling
	}
	return err
}
