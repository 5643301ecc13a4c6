package cost

import (
	"fmt"
	"slices"
	"testing"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store/storetest"
	"objserver/internal/tree"
	"objserver/internal/txn"
)

// Of the root's children every tenth has a grant of its own, and of those every tenth is to the holder.
const (
	sharedEvery = 10
	heldEvery   = 100
)

// BenchmarkVisibility asks for a page with its total as the administrator and as a
// user, in turn. The holder sees only what is granted to them. The reader sees the
// whole root, but for the objects that cut that off.
func BenchmarkVisibility(b *testing.B) {
	storetest.Bench(b, func(b *testing.B, backend storetest.Backend) {
		c := newCrowdedRoot(b, backend)
		admin, holder, reader := c.signIn(tree.AdminName), c.signIn("holder"), c.signIn("reader")
		compare := func(name string, user tree.Actor, visible int64) {
			for _, view := range []struct {
				name  string
				scope tree.Scope
			}{{"items", tree.Children}, {"search", tree.Descendants}} {
				b.Run(name+"/"+view.name, func(b *testing.B) {
					c := container{b, c.tree}
					compareCallers(b, func() { c.firstPage(admin, view.scope, benchSize) }, func() { c.firstPage(user, view.scope, visible) })
				})
			}
		}
		c.shareSome(true)
		compare("grants/holder", holder, benchSize/heldEvery)
		c.shareSome(false)
		compare("cuts/holder", holder, benchSize/heldEvery)
		compare("cuts/reader", reader, benchSize-benchSize/sharedEvery)
	})
}

func compareCallers(b *testing.B, asAdmin, asUser func()) {
	cold := timed(asUser) // the first after a change of grants loads them
	var admin, user float64
	for b.Loop() {
		admin += timed(asAdmin)
		user += timed(asUser)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(1000*admin/float64(b.N), "admin-ms")
	b.ReportMetric(1000*cold, "user-first-ms")
	b.ReportMetric(user/admin, "user/admin")
}

func childName(i int) string { return fmt.Sprintf("o%06d", i) }

func newCrowdedRoot(tb testing.TB, backend storetest.Backend) container {
	manager := txn.NewManager(backend.Open(tb))
	tb.Cleanup(manager.Close)
	c := container{tb, tree.New(manager)}
	_, err := c.tree.Init(tb.Context(), "a password")
	c.must(err)
	children := make([]object.Doc, benchSize)
	for i := range children {
		children[i] = object.D("_name", childName(i), "n", int64(i))
	}
	for part := range slices.Chunk(children, 5000) {
		c.update(func(s *tree.Session) error {
			_, err := s.AddAll(nil, part, nil)
			return err
		})
	}
	for _, name := range []string{"holder", "reader", "other"} {
		c.update(func(s *tree.Session) error {
			_, _, err := s.PutUser(name, tree.UserChange{Password: new("a password")})
			return err
		})
	}
	c.update(func(s *tree.Session) error { return s.Grant(nil, "user:reader", access.Reader) })
	return c
}

func (c container) signIn(user string) (actor tree.Actor) {
	c.update(func(s *tree.Session) error {
		token, err := s.SignIn(user, "a password")
		actor.Credentials = &access.Credentials{Token: token.Secret}
		return err
	})
	return actor
}

func (c container) shareSome(inherit bool) {
	c.update(func(s *tree.Session) (err error) {
		for i := 0; i < benchSize && err == nil; i += sharedEvery {
			grant := tree.Grant{To: "user:other", Roles: []string{access.Reader}}
			if i%heldEvery == 0 {
				grant.To = "user:holder"
			}
			_, _, err = s.Share(object.Path{object.Name(childName(i))}, tree.Sharing{Inherit: inherit, Grants: []tree.Grant{grant}}, nil)
		}
		return err
	})
}

func (c container) firstPage(actor tree.Actor, scope tree.Scope, total int64) {
	c.must(c.tree.View(c.tb.Context(), actor, func(s *tree.Session) error {
		page, err := s.List(nil, scope, query.FirstPage())
		if err == nil && (page.Total != total || len(page.Items) != query.DefaultSize) {
			err = fmt.Errorf("got %d items of %d, want a full page of %d", len(page.Items), page.Total, total)
		}
		return err
	}))
}
