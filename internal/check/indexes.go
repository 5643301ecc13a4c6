package check

import (
	"context"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
	"objserver/internal/store"
)

// indexes has the store verify itself, given the indexes that the types need. No
// snapshot holds those, so it starts over if a type changes meanwhile.
func (c *checker) indexes(ctx context.Context) error {
	types, revision, err := c.types(ctx)
	if err != nil {
		return err
	}
	needed := query.BuiltInIndexes()
	catalog, unreadable := schema.NewCatalog(types, nil)
	if unreadable == nil {
		needed = append(needed, catalog.Indexes()...)
	}
	faults, err := c.store.Verify(ctx, needed)
	if err != nil {
		return err
	}
	if _, now, err := c.types(ctx); err != nil {
		return err
	} else if now != revision && len(faults) > 0 {
		return c.indexes(ctx)
	}
	if c.indexesHold = len(faults) == 0; unreadable != nil {
		c.fault("%v", unreadable)
	}
	for _, fault := range faults {
		c.fault("%v", fault)
	}
	return nil
}

func (c *checker) types(ctx context.Context) (types map[string]object.Doc, revision int64, err error) {
	err = c.store.View(ctx, func(r store.Reader) (err error) {
		revision = r.Head().Revisions[schema.SettingKind]
		types, err = r.Settings(ctx, schema.SettingKind)
		return err
	})
	return types, revision, err
}
