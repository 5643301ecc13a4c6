package txn

import (
	"context"

	"objserver/internal/object"
	"objserver/internal/store"
)

// maxBytes bounds what one request may load and change.
const maxBytes = 512 << 20

// Tx is a request's unit of work. It loads each object once, sees its own
// changes, and stores nothing itself. It is not safe for concurrent use.
type Tx struct {
	ctx      context.Context
	reader   store.Reader
	under    *Tx          // in a shared turn: the changes of the requests ahead
	writer   store.Writer // in a turn's own layer
	alone    bool         // the layer is also the only request's
	broken   error        // the first error from the store
	snapshot int64
	now      object.Instant
	user     string

	objects  map[object.ID]*entry
	holders  map[key]*entry    // of names and unique values; nil if there is none
	gained   map[object.ID]int // each container's children, against what is stored
	changed  []*entry
	unsaved  []*entry // those of them that the writer has yet to get
	rebased  []object.ID
	settings map[store.SettingKey]setting
	bytes    int

	writing              bool        // it may be committed, so its reads count
	reads                []uint64    // digests of keys
	lastLineage          []object.ID // ancestors that are among them already
	mayPresume, presumed bool        // see PresumeFree
	queried              bool        // it read more than its keys can tell
}

// entry is one object in the identity map. Nil is absence.
type entry struct {
	first  *object.Object // as it was when the request began
	stored *object.Object // as the store has it
	now    *object.Object

	changed, unsaved bool
}

func newTx(ctx context.Context, reader store.Reader) *Tx {
	return &Tx{
		ctx: ctx, reader: reader, snapshot: reader.Head().Seq, now: object.Now(),
		objects: map[object.ID]*entry{}, holders: map[key]*entry{}, gained: map[object.ID]int{},
		settings: map[store.SettingKey]setting{},
	}
}

// nested returns a Tx that sees tx's changes, and keeps its own apart.
func (tx *Tx) nested() *Tx {
	nested := newTx(tx.ctx, tx.reader)
	nested.under = tx
	return nested
}

func (tx *Tx) inTurn() bool { return tx.under != nil || tx.writer != nil }

// Settled reports whether all that the Tx reads is committed, and none of it its own.
func (tx *Tx) Settled() bool { return !tx.inTurn() && len(tx.changed) == 0 }

// Context returns the context to work in: the request's or, inside a turn, the turn's.
func (tx *Tx) Context() context.Context { return tx.ctx }

// Now returns the time of the request.
func (tx *Tx) Now() object.Instant { return tx.now }

// SetUser names who acts, for the log.
func (tx *Tx) SetUser(name string) { tx.user = name }

// Alone makes sure that the request has a turn of its own. If it has none yet,
// it is stopped by the error and run again in one.
func (tx *Tx) Alone() error {
	if !tx.alone {
		return errAlone
	}
	return nil
}

func (tx *Tx) read(k key) {
	if tx.writing && !tx.inTurn() { // nothing overtakes a turn
		tx.reads = append(tx.reads, k.digest())
	}
}

// failed notes an error from the store, after which a turn cannot go on.
func (tx *Tx) failed(err error) error {
	if tx.broken == nil {
		tx.broken = err
	}
	return err
}

// weigh counts an object against the bound on memory.
func (tx *Tx) weigh(o *object.Object) error {
	if tx.bytes += o.Size(); tx.bytes > maxBytes {
		return object.Exceeds("the request works on more than the limit of %d MiB of objects; make it in parts", maxBytes>>20)
	}
	return nil
}
