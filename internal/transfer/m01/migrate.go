// Package m01 rebuilds the tree of an m01.mongo database in a new store.
//
// The source is read once, into a spool, and planned from a few keys of each
// document: ids, parents and types. The tree is then written from the top down.
//
// m01.mongo checked little, and nothing may be dropped. So each rule of the tree has
// a way out, which is reported: what has no place goes to lost+found, a name that
// cannot stay is mended, and a value that cannot stay moves to [KeptField].
package m01

import (
	"context"
	"errors"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/object"
	"objserver/internal/schema"
	"objserver/internal/store"
	"objserver/internal/transfer/fill"
	"objserver/internal/tree"
	"objserver/internal/txn"
)

// Options say how to migrate. The functions must be set.
type Options struct {
	Types []tree.TypeFile
	// Root is an id that stands for the root as a _pid, as all zeros do.
	Root object.ID
	// Report is told of all that is altered.
	Report func(Note)
	// Progress is called twice for each document: when it is read, and when it is written.
	Progress func()
}

// Migration is a source that has been read and planned. It can be run once.
type Migration struct {
	options   Options
	spool     *spool
	items     []*item
	root      *item
	ids       map[object.ID]bool // that are taken
	types     typeSet
	typeNotes []Note
}

// Read reads all of a source. The caller closes the migration.
func Read(ctx context.Context, source *Source, options Options) (m *Migration, err error) {
	m = &Migration{options: options, root: &item{id: object.RootID(), typ: schema.Object}}
	if err := m.defineGivenTypes(); err != nil {
		return nil, err
	}
	if m.spool, err = newSpool(); err != nil {
		return nil, err
	}
	if err = source.each(ctx, m.take); err == nil {
		m.link()
		err = m.completeTypes()
	}
	if err != nil {
		return nil, errors.Join(err, m.Close())
	}
	return m, nil
}

func (m *Migration) take(collection string, document bson.Raw) error {
	if err := document.Validate(); err != nil {
		return err
	}
	at, err := m.spool.add(document)
	m.items = append(m.items, readItem(collection, document, at))
	m.options.Progress()
	return err
}

// Documents returns how many the source holds.
func (m *Migration) Documents() int { return len(m.items) }

// DryRun reports all that Write would, and stores nothing.
func (m *Migration) DryRun(ctx context.Context) error { return m.build(ctx, nowhere{}) }

// Write fills an empty store, all or nothing. It leaves the first user to the first start.
func (m *Migration) Write(ctx context.Context, st store.Store) error {
	return fill.Store(ctx, st, func(st store.Store) error {
		if err := m.prepare(ctx, st); err != nil {
			return err
		}
		into := &batches{store: st}
		if err := m.build(ctx, into); err != nil {
			return err
		}
		if err := into.flush(ctx); err != nil {
			return err
		}
		return st.BuildIndexes(ctx, m.types.Indexes())
	})
}

func (m *Migration) prepare(ctx context.Context, st store.Store) error {
	txns := txn.NewManager(st)
	defer txns.Close()
	_, err := txns.Update(ctx, func(tx *txn.Tx) error {
		for name, setting := range m.types.settings {
			tx.PutSetting(store.SettingKey{Kind: schema.SettingKind, Name: name}, setting)
		}
		return tree.PlantRoot(tx)
	})
	return err
}

func (m *Migration) build(ctx context.Context, into target) error {
	for _, note := range m.typeNotes {
		m.options.Report(note)
	}
	b := &builder{Migration: m, target: into, now: object.Now(), claims: map[object.Claim]bool{}}
	return b.writeTree(ctx)
}

// Close removes the copy of the source.
func (m *Migration) Close() error { return m.spool.close() }
