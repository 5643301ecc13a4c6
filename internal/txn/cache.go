package txn

import (
	"context"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"objserver/internal/object"
	"objserver/internal/store"
)

const (
	// entryBytes is about what an entry takes on the heap beside its content, with its share of the table.
	entryBytes = 200
	// objectBytes is the same for an object.
	objectBytes = 200
	// maxRecent is how many changes are remembered, to tell whether what a request has loaded is still current.
	maxRecent = 50_000
	// maxMoves is how many moved subtrees each use of an entry is checked against, before all is dropped instead.
	maxMoves = 128
)

// cache holds objects and settings of the store. It follows the log, and an entry
// is dropped by the first record that changes it. So an entry is right for every snapshot
// from the one it was read at up to the last record followed, and is used for no other.
type cache struct {
	entries *otter.Cache[uint64, *cached] // by the digest of a key
	voided  atomic.Pointer[voided]
	known   atomic.Int64 // the last record followed

	mu     sync.RWMutex // keeps a fill and the record that overtakes it apart
	recent ledger

	hits, misses atomic.Int64
}

// cached is an object, a setting, or a hint of which object has a name. A hint is never
// dropped, since the object that it leads to shows whether it still holds.
type cached struct {
	at      int64 // the head that it was read at
	object  *object.Object
	setting *cachedSetting
	holder  object.ID
}

type cachedSetting struct {
	key   store.SettingKey
	value object.Doc
}

// voided says which entries no longer count, where finding and dropping them would hold up every request.
type voided struct {
	before int64 // all that were read at an earlier head
	moves  []move
}

// move is a record that gave all below an object new ancestors.
type move struct {
	seq int64
	top object.ID
}

func newCache(bytes int64) *cache {
	c := &cache{entries: otter.Must(&otter.Options[uint64, *cached]{MaximumWeight: uint64(bytes), Weigher: weigh})}
	c.voided.Store(&voided{})
	c.recent.forget(0)
	return c
}

func weigh(_ uint64, e *cached) uint32 {
	bytes := entryBytes
	if o := e.object; o != nil {
		bytes += objectBytes + len(o.Name) + len(o.Type) + cap(o.Ancestors)*len(o.ID) + cap(o.Sharing) + cap(o.Fields) + cap(o.Derived)
	} else if e.setting != nil {
		bytes += 4 * len(object.Encode(e.setting.value))
	}
	return uint32(bytes)
}

// get returns the entry under a key if it is right for a snapshot, which is no later than the last record followed.
func (c *cache) get(k key, snapshot int64) *cached {
	e, _ := c.entries.GetIfPresent(k.digest())
	void := c.voided.Load()
	if e == nil || e.at > snapshot || e.at < void.before {
		return nil
	}
	for i := len(void.moves) - 1; i >= 0 && e.object != nil && void.moves[i].seq > e.at; i-- {
		if slices.Contains(e.object.Ancestors, void.moves[i].top) {
			return nil
		}
	}
	return e
}

func (c *cache) object(id object.ID, snapshot int64) *object.Object {
	if e := c.get(objectKey(id), snapshot); e != nil && e.object != nil && e.object.ID == id {
		return e.object
	}
	return nil
}

func (c *cache) child(parent object.ID, name object.Name, snapshot int64) *object.Object {
	hint, _ := c.entries.GetIfPresent(nameKey(parent, name).digest())
	if hint == nil {
		return nil
	}
	if o := c.object(hint.holder, snapshot); o != nil && !o.IsRoot() && o.Parent() == parent && o.Name == name {
		return o
	}
	return nil
}

func (c *cache) setting(k store.SettingKey, snapshot int64) object.Doc {
	if e := c.get(settingKey(k), snapshot); e != nil && e.setting != nil && e.setting.key == k {
		return e.setting.value
	}
	return nil
}

// put adds an entry, unless a later record may have changed it or has yet to be followed.
func (c *cache) put(k key, e *cached) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	if digest := k.digest(); e.at >= c.recent.horizon && e.at <= c.recent.known && c.recent.touched[digest] <= e.at {
		c.entries.Set(digest, e)
	}
}

func (c *cache) putObject(o *object.Object, snapshot int64) {
	if c.put(objectKey(o.ID), &cached{at: snapshot, object: o}); !o.IsRoot() {
		c.entries.Set(nameKey(o.Parent(), o.Name).digest(), &cached{holder: o.ID})
	}
}

// catchUp follows the log to a reader's head.
func (c *cache) catchUp(ctx context.Context, r store.Reader) error {
	known, head := c.known.Load(), r.Head().Seq
	if known >= head {
		return nil
	}
	if known > 0 && head-known <= maxBacklog {
		records, err := r.Records(ctx, known, maxBacklog)
		if err != nil {
			return err
		}
		c.follow(records)
	}
	c.skipTo(head)
	return nil
}

// follow drops what some records changed. It stops at one that is not next in the log.
func (c *cache) follow(records []store.Record) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for i := range records {
		if records[i].Seq == c.recent.known+1 {
			c.drop(&records[i])
		}
	}
	if len(c.recent.touched) > maxRecent {
		c.recent.forget(c.recent.known)
	}
	c.known.Store(c.recent.known)
}

func (c *cache) drop(record *store.Record) {
	c.recent.note(record)
	void := c.voided.Load()
	if len(record.Touched) == 0 || len(void.moves)+len(record.Rebased) > maxMoves {
		c.voided.Store(&voided{before: record.Seq})
		return
	}
	for _, digest := range record.Touched {
		c.entries.Invalidate(digest)
	}
	if len(record.Rebased) > 0 {
		moves := slices.Clip(void.moves)
		for _, top := range record.Rebased {
			moves = append(moves, move{record.Seq, top})
		}
		c.voided.Store(&voided{void.before, moves})
	}
}

// skipTo drops everything, unless the records up to a number have been followed.
func (c *cache) skipTo(seq int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.recent.known < seq {
		c.voided.Store(&voided{before: seq})
		c.recent.forget(seq)
		c.known.Store(seq)
	}
}

// learn takes in what a turn of this process has committed, so that it need not be read back.
func (c *cache) learn(t *turn) {
	c.follow(t.records)
	for _, e := range t.layer.changed {
		if e.now != nil && e.first != nil { // what is merely loaded in bulk would push out what is read
			o := e.now.Clone()
			o.Name = object.Name(strings.Clone(string(o.Name))) // which may be part of a large body
			c.putObject(o, t.head.Seq)
		}
	}
}
