package tree

import (
	"testing"

	"objserver/internal/mongotest"
	"objserver/internal/object"
	"objserver/internal/schema"
	"objserver/internal/store/storetest"
	"objserver/internal/txn"
)

func TestMain(m *testing.M) { mongotest.Main(m) }

// stalled is a change of Event that its process has stopped working on. The next
// definition makes "at" a required and unique instant, where it was any text.
type stalled struct {
	t            *testing.T
	first, other *Tree
	held         *lease
	change       *schema.Change
}

func (c *stalled) must(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

func (c *stalled) put(name object.Name, fields ...any) error {
	_, err := c.other.Update(c.t.Context(), System(), func(s *Session) error {
		_, _, err := s.Put(object.Path{name}, object.D(fields...).With(object.KeyType, "Event"), false, nil)
		return err
	})
	return err
}

func (c *stalled) view(fn func(*Session) error) { c.must(c.other.View(c.t.Context(), System(), fn)) }

// stall takes the first step of the change.
func stall(t *testing.T, b storetest.Backend) *stalled {
	txns := txn.NewManager(b.Open(t))
	t.Cleanup(txns.Close)
	c := &stalled{t: t, first: New(txns), other: New(txns)}
	_, err := c.first.Init(t.Context(), "secret")
	c.must(err)
	_, err = c.first.ChangeType(t.Context(), System(), TypeChange{Name: "Event", Definition: object.Doc{}})
	c.must(err)
	c.must(c.put("launch", "at", "1970-01-01T01:00:00+01:00"))
	next, err := object.ParseJSON([]byte(`{"schema": {"required": ["at"], "properties": {"at": {"format": "date-time"}}},
		"indexes": [{"fields": ["at"], "unique": true}]}`))
	c.must(err)
	c.held, err = c.first.takeLease(t.Context(), System(), func(s *Session, held *lease) (err error) {
		if c.change, err = s.planTypeChange(TypeChange{Name: "Event", Definition: next.(object.Doc)}); err == nil {
			held.typeName, held.reshaped = "Event", c.change.Reshaped
			s.putType("Event", c.change.Setting())
		}
		return err
	})
	c.must(err)
	c.held.end()
	return c
}

// expire makes the lease look as if it was last renewed long ago.
func (c *stalled) expire() {
	_, err := c.first.Update(c.t.Context(), System(), func(s *Session) error {
		current, err := s.tx.Setting(leaseKey())
		s.tx.PutSetting(leaseKey(), current.With("renewed", object.Instant(0)))
		return err
	})
	c.must(err)
}

func (c *stalled) leased() (held bool) {
	c.view(func(s *Session) error {
		current, err := s.tx.Setting(leaseKey())
		held = current != nil
		return err
	})
	return held
}

// wantSettled checks that the objects and the next writes follow just one of the definitions.
func (c *stalled) wantSettled(live bool) {
	c.t.Helper()
	var want any = "1970-01-01T01:00:00+01:00"
	if live {
		want = object.Instant(0)
	}
	c.view(func(s *Session) error {
		node, err := s.Get(object.Path{"launch"})
		if err == nil && (object.At[any](node.Fields(), "at") != want || node.Version() != 1 || (len(node.object.Claims()) > 0) != live) {
			c.t.Errorf("the object is %v at version %d, with the claims %q", node.Fields(), node.Version(), node.object.Claims())
		}
		return err
	})
	if c.leased() {
		c.t.Error("the lease is still held")
	}
	if err := c.put("undated"); (err != nil) != live {
		c.t.Errorf("a write without the field: got %v", err)
	}
	if err := c.put("twin", "at", "1970-01-01T00:00:00Z"); (err != nil) != live {
		c.t.Errorf("a write of the same instant: got %v", err)
	}
}

func TestAnAbandonedTypeChangeIsSettled(t *testing.T) {
	for steps, name := range []string{"pending", "checked", "indexed", "live"} {
		t.Run(name, func(t *testing.T) {
			storetest.Each(t, func(t *testing.T, b storetest.Backend) {
				c, ctx := stall(t, b), t.Context()
				makeLive := func() error {
					_, err := c.first.makeLive(ctx, System(), c.held, c.change, nil)
					return err
				}
				for _, step := range []func() error{
					func() error { return c.first.checkObjects(ctx, c.change, c.held) },
					func() error { return c.first.txns.Store().BuildIndexes(ctx, c.change.Indexes) },
					makeLive,
				}[:steps] {
					c.must(step())
				}
				if err := c.put("undated"); !object.Is(err, object.Invalid) {
					t.Errorf("a write that breaks the next definition: got %v", err)
				}
				c.expire()
				c.must(c.other.SettleAbandoned(ctx))
				c.wantSettled(name == "live")
				if err := c.held.release(ctx); !object.Is(err, object.Unavailable) {
					t.Errorf("a commit by the process that lost the lease: got %v", err)
				}
			})
		})
	}
}

func TestAFreshLeaseIsTakenOverOnlyWhereItsProcessMustBeGone(t *testing.T) {
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		c := stall(t, b)
		if c.must(c.first.SettleAbandoned(t.Context())); !c.leased() {
			t.Error("a process took over its own lease")
		}
		if c.must(c.other.SettleAbandoned(t.Context())); c.leased() != b.Shared {
			t.Errorf("after another process looked, the lease is held: %v", c.leased())
		}
	})
}
