// Package store is the narrow interface between objserver and its databases.
//
// A store keeps objects, settings and a numbered log, and enforces no rule of
// the tree: it does what it is told. Writers take turns, across processes too,
// so whatever a turn has read still holds when it commits.
package store

import (
	"context"
	"errors"
	"strings"
	"time"

	"objserver/internal/object"
	"objserver/internal/query"
)

// Store is a database. It is safe for concurrent use; its readers and writers
// are not, and are dead once their callback returns.
type Store interface {
	// View calls fn with a snapshot that holds every turn committed before the
	// call. It must not wait for a turn inside fn.
	View(ctx context.Context, fn func(Reader) error) error

	// Turn waits until no other turn is under way, calls fn, and commits what it
	// wrote, durably, unless it returns an error. Fn may be called again if a
	// try was rolled back. After an error from the writer, fn must return it.
	// If it cannot be told whether the commit happened, the error has the code
	// of [UnknownOutcome]; after any other error, nothing was stored.
	Turn(ctx context.Context, fn func(Writer) error) error

	// BuildIndexes builds those of the indexes that are not there yet, while turns go on.
	BuildIndexes(ctx context.Context, indexes []query.Index) error
	// DropIndexesExcept drops every index but these and the built-in ones.
	DropIndexesExcept(ctx context.Context, keep []query.Index) error
	// Verify returns what the store finds wrong with itself, given the indexes that it
	// should have. It writes nothing. An error means that it could not look.
	Verify(ctx context.Context, indexes []query.Index) (faults []error, err error)

	// Blobs returns where the bytes of files are kept.
	Blobs() Blobs

	// Shared reports whether other processes may be using the store.
	Shared() bool
	// Ping reports whether the store answers.
	Ping(ctx context.Context) error
	// Close may be called more than once.
	Close() error
}

// Remote is a shared store, in which each call costs a round trip.
type Remote interface {
	// Snapshot returns the state that holds every turn committed before the call, for many requests to read.
	Snapshot(ctx context.Context) (Snapshot, error)

	// ShortTurn is Turn for an fn that is quick, and reads nothing once it has written. Fn may be called
	// before other turns are ruled out, and then read what is newer than its head. Such a try is
	// rolled back, whatever fn returned, and fn is called again.
	ShortTurn(ctx context.Context, fn func(Writer) error) error
}

// Snapshot is one state of a store. It is safe for concurrent use, and needs no closing.
// After some minutes, reading it fails with [ErrStale].
type Snapshot interface {
	Head() Head
	View(ctx context.Context, fn func(Reader) error) error
}

// Finder answers queries. It stops when its context does.
type Finder interface {
	// Find calls yield with each match, in order, and stops at its first error.
	// Yield must not use the store, but for reads in a view if the query is Bulk.
	Find(ctx context.Context, q *query.Query, yield func(*object.Object) error) error
	// Count counts the matches, whatever the order and the window.
	Count(ctx context.Context, q *query.Query) (int64, error)
	// Facet returns the most frequent values among the matches, ties in the order of values.
	Facet(ctx context.Context, q *query.Query, path query.Path) ([]query.Facet, error)
	// Examined tells how many index entries or objects Find looks at.
	Examined(ctx context.Context, q *query.Query) (int64, error)
}

// Reader reads one consistent state.
type Reader interface {
	Finder
	Log
	// Head returns the head of the log as it was when the view or turn began.
	Head() Head
	// Objects returns those of the objects that exist, in any order.
	Objects(ctx context.Context, ids []object.ID) ([]*object.Object, error)
	// Children returns those of a container's named children that exist, in any order.
	Children(ctx context.Context, parent object.ID, names []object.Name) ([]*object.Object, error)
	// Setting returns a setting's value, or nil.
	Setting(ctx context.Context, key SettingKey) (object.Doc, error)
	// Settings returns all the settings of a kind, by name.
	Settings(ctx context.Context, kind string) (map[string]object.Doc, error)
	// EachSetting calls yield with every setting, and stops at its first error. Yield must not use the store.
	EachSetting(ctx context.Context, yield func(SettingKey, object.Doc) error) error
}

// Log reads the log. Records come without their rows.
type Log interface {
	// Records returns up to limit records that follow a number, oldest first.
	Records(ctx context.Context, after int64, limit int) ([]Record, error)
	// RecordsAt returns those of the numbered records that exist, in any order.
	RecordsAt(ctx context.Context, seqs []int64) ([]Record, error)
	// Scoped returns the numbers, below a number, of up to limit records that have an id in their scope, newest first.
	Scoped(ctx context.Context, id object.ID, below int64, limit int) ([]int64, error)
	// Rows calls yield with each row that a query selects, and stops at its first error. Yield must not use the store.
	Rows(ctx context.Context, q RowQuery, yield func(Row) error) error
}

// Writer is a turn. It reads its own writes.
type Writer interface {
	Reader
	// Apply makes the changes as if at once, so two objects may swap names. No
	// object is in two of them. A shared store refuses to make twins.
	Apply(ctx context.Context, changes []Change) error
	// Rebase gives the descendants of a moved object their new ancestors.
	Rebase(ctx context.Context, moved *object.Object) error
	// PutSetting stores a setting, or deletes it if the value is nil.
	PutSetting(ctx context.Context, key SettingKey, value object.Doc) error
	// PutRows adds rows, as they were read from a log, apart from their records.
	PutRows(ctx context.Context, rows []Row) error
	// EraseRows deletes rows of the log.
	EraseRows(ctx context.Context, rows []Row) error
	// AmendRecords stores what a purge changes in records of the log: Count, User and Purged.
	AmendRecords(ctx context.Context, records []Record) error
	// DropRecords deletes records of the log.
	DropRecords(ctx context.Context, records []Record) error
	// Append adds any records to the log and sets its head. A turn that writes
	// anything calls it once, last.
	Append(ctx context.Context, head Head, records []Record) error
}

// Change replaces one state of an object by another. Nil is absence.
type Change struct{ Before, After *object.Object }

// SettingKey names something stored outside the tree, such as a type or a user.
type SettingKey struct{ Kind, Name string }

func (k SettingKey) String() string { return k.Kind + "/" + k.Name }

// ParseSettingKey reads what [SettingKey.String] writes.
func ParseSettingKey(text string) SettingKey {
	kind, name, _ := strings.Cut(text, "/")
	return SettingKey{kind, name}
}

// ErrStale says that a snapshot can no longer be read, but a new one can.
var ErrStale = errors.New("the snapshot is out of date")

// Outlasted tells a long pass that ended in [ErrStale] from a short one, since it would only fail again.
func Outlasted(err error, began time.Time) error {
	if !errors.Is(err, ErrStale) || time.Since(began) < time.Minute {
		return err
	}
	return object.Errorf(object.Unavailable, "query_timeout", "reading took longer than MongoDB keeps a snapshot, or an index was dropped meanwhile; "+
		"try again, or raise its minSnapshotHistoryWindowInSeconds").Because(errors.New(err.Error()))
}

// Unavailable returns the error for a store that cannot be used just now.
func Unavailable(cause error) *object.Error {
	return object.Errorf(object.Unavailable, "unavailable", "the store cannot be reached; nothing was changed").Because(cause)
}

// UnknownOutcome returns the error for a commit that may or may not have happened.
func UnknownOutcome(cause error) *object.Error {
	return object.Errorf(object.Unavailable, "outcome_unknown",
		"the store was lost during the commit, so its outcome is unknown; repeat the request with its Idempotency-Key, or look before you repeat it").Because(cause)
}

// IsUnknownOutcome reports whether an error is of that kind.
func IsUnknownOutcome(err error) bool {
	return err != nil && object.AsError(err).Code == UnknownOutcome(nil).Code
}

// Unindexable returns the error for an object that an index cannot hold.
func Unindexable() error {
	return object.InvalidAt("", "an index cannot hold it: %v", query.ErrParallelArrays)
}
