package boltstore

import (
	"bytes"

	"github.com/tidwall/btree"
	bolt "go.etcd.io/bbolt"
)

// table is a bucket as it would be if it had the edits that wait for it in the backlog.
type table struct {
	bucket  *bolt.Bucket
	waiting *btree.BTreeG[entry] // nil if none do
}

func (t table) get(key []byte) []byte {
	if t.waiting != nil {
		if edit, found := t.waiting.Get(entry{key: key}); found {
			return edit.value
		}
	}
	return t.bucket.Get(key)
}

func (t table) count() (count int) {
	c := t.cursor()
	for e := c.from(nil); e.key != nil; e = c.next() {
		count++
	}
	return count
}

// cursor reads a table in one direction. An entry with a nil key is the end.
type cursor struct {
	bucket       *bolt.Cursor
	waiting      btree.IterG[entry] // of no tree, it finds nothing
	stored, edit entry              // the next of each
	reverse      bool
}

func (t table) cursor() *cursor {
	c := &cursor{bucket: t.bucket.Cursor()}
	if t.waiting != nil {
		c.waiting = t.waiting.Iter()
	}
	return c
}

// from starts upwards, at a key or the first after it.
func (c *cursor) from(key []byte) entry {
	c.reverse = false
	c.stored.key, c.stored.value = c.bucket.Seek(key)
	c.takeEdit(c.waiting.Seek(entry{key: key}))
	return c.next()
}

// before starts downwards, at the last key before one.
func (c *cursor) before(key []byte) entry {
	c.reverse = true
	if beyond, _ := c.bucket.Seek(key); beyond != nil {
		c.stored.key, c.stored.value = c.bucket.Prev()
	} else {
		c.stored.key, c.stored.value = c.bucket.Last()
	}
	if c.waiting.Seek(entry{key: key}) {
		c.takeEdit(c.waiting.Prev())
	} else {
		c.takeEdit(c.waiting.Last())
	}
	return c.next()
}

func (c *cursor) next() entry {
	for c.edit.key != nil {
		order := bytes.Compare(c.stored.key, c.edit.key)
		if c.stored.key != nil && order != 0 && order < 0 != c.reverse {
			break
		}
		if order == 0 {
			c.passStored()
		}
		if edit := c.passEdit(); edit.value != nil {
			return edit
		}
	}
	return c.passStored()
}

func (c *cursor) passStored() entry {
	passed := c.stored
	switch {
	case passed.key == nil:
	case c.reverse:
		c.stored.key, c.stored.value = c.bucket.Prev()
	default:
		c.stored.key, c.stored.value = c.bucket.Next()
	}
	return passed
}

func (c *cursor) passEdit() entry {
	passed := c.edit
	if c.reverse {
		c.takeEdit(c.waiting.Prev())
	} else {
		c.takeEdit(c.waiting.Next())
	}
	return passed
}

func (c *cursor) takeEdit(found bool) {
	if c.edit = (entry{}); found {
		c.edit = c.waiting.Item()
	}
}
