package publish_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

// TestListingsShowWhatGetAllows makes each change through one server, and looks at it through another.
func TestListingsShowWhatGetAllows(t *testing.T) {
	const seeds, steps = 5, 4
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Define("Person", `{"contains": ["*"], "text": ["notes"], "permissions": {"notes": {"read": "hr.view"}}}`)
		s.Put("/@roles/HR", `{"permissions": ["hr.view"]}`).Is(201)
		callers := map[string]*apitest.Client{"": s.Anonymous(), "ann": s.User("ann", "red"), "bob": s.User("bob", "blue")}
		peer := s.Peer()
		for seed := range uint64(seeds) {
			t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
				r := &randomTree{Rand: rand.New(rand.NewPCG(seed, 0)), t: t, admin: s.For(t), callers: callers}
				r.plant()
				for step := 0; step < steps && !t.Failed(); step++ {
					for _, user := range []string{"", "ann", "bob"} {
						r.compare(user, callers[user].For(t).Via(peer))
					}
					r.change()
				}
				s.For(t).Delete("/@items?where={}&recursive=true").Is(200)
			})
		}
	})
}

// randomTree is the whole tree of a server, and the model of it.
type randomTree struct {
	*rand.Rand
	accessModel
	t       *testing.T
	admin   *apitest.Client
	callers map[string]*apitest.Client
}

func (r *randomTree) oneOf(choices ...string) string { return choices[r.IntN(len(choices))] }

func (r *randomTree) plant() {
	r.accessModel = accessModel{objects: map[string]*modelled{"": {}}, groups: map[string][]string{}}
	requests, made := []string{r.regroup("ann"), r.regroup("bob"), r.reshare("")}, []string{""}
	for _, letter := range r.Perm(12) {
		// Recent objects are likelier parents, for trees deep enough to lose and regain sight.
		name, o := string(rune('a'+letter)), &modelled{parent: made[max(0, len(made)-1-r.IntN(4))], guarded: r.IntN(2) == 0}
		r.objects[name], made = o, append(made, name)
		body := `{}`
		if o.guarded {
			body = `{"_type": "Person", "notes": "rare"}`
		}
		if requests = append(requests, "PUT "+r.path(name)+" "+body); r.IntN(3) > 0 {
			requests = append(requests, r.reshare(name))
		}
	}
	r.admin.Batch("/@batch", requests...).Is(200)
}

func (r *randomTree) regroup(user string) string {
	r.groups[user] = strings.Fields(r.oneOf("", "red", "blue", "red blue"))
	return r.put("/@users/"+user, map[string]any{"groups": r.groups[user]})
}

func (r *randomTree) reshare(name string) string {
	o := r.objects[name]
	o.cut, o.grants = r.IntN(5) < 2, map[string][]string{}
	for range r.IntN(3) {
		to := r.oneOf("user:ann", "user:bob", "group:red", "group:blue", "authenticated", "everybody")
		o.grants[to] = strings.Fields(r.oneOf("Reader", "Reader", "Editor", "Editor", "Editor", "Reader HR", "HR", "Manager"))
	}
	if name == "" {
		o.grants["user:admin"] = []string{"Manager"}
	}
	return r.put(r.path(name)+"/@sharing", map[string]any{"inherit": !o.cut, "grants": o.grants})
}

func (r *randomTree) put(target string, body any) string {
	text, err := json.Marshal(body)
	if err != nil {
		r.t.Fatal(err)
	}
	return "PUT " + target + " " + string(text)
}

// change makes changes of one kind only, since any of them could hide that another left something stale.
func (r *randomTree) change() {
	switch r.IntN(4) {
	case 0:
		r.admin.Batch("/@batch", r.reshare(r.oneOf(r.names()...)), r.reshare(r.oneOf(r.names()...))).Is(200)
	case 1:
		r.admin.Batch("/@batch", r.regroup("ann"), r.regroup("bob")).Is(200)
	default:
		for range 8 {
			r.tryMove(r.oneOf("admin", "ann", "bob"), r.oneOf(r.names()[1:]...), r.oneOf(r.names()...))
		}
	}
}

func (r *randomTree) tryMove(user, name, to string) {
	if to == r.objects[name].parent || slices.Contains(r.subtree(name), to) {
		return
	}
	c, from, body := r.admin, r.path(name), `{"to": "`+r.path(to)+`/"}`
	if user != "admin" {
		c = r.callers[user].For(r.t)
	}
	deleted, moved := []int{403, 404}, []int{403, 404}
	if r.mayDelete(user, name) {
		deleted = []int{204}
	}
	if r.move(user, name, to) {
		moved = []int{200}
	}
	c.Delete(from + "?recursive=true&dry_run=true").Is(deleted...)
	c.Post(from+"/@move", body).Is(moved...)
}

func (r *randomTree) compare(user string, c *apitest.Client) {
	readable, refusal := r.readable(user), 404
	if user == "" {
		refusal = 401
	}
	for _, name := range r.names() {
		if answer := c.Get(r.path(name) + "/"); !r.may(user, "view", name) {
			answer.Is(refusal)
		} else if (answer.Is(200).Text("notes") != "") != slices.Contains(readable, name) {
			r.t.Errorf("%q should read the notes of %q, but gets %s", user, readable, answer.Body)
		}
	}
	containers := r.visible(user, func(string) bool { return true })
	if len(containers) == 0 {
		c.Get("/@search").Is(refusal)
		return
	}
	top := ""
	if user == "" { // who can list the root only if it is visible
		top = containers[0]
	}
	below := func(name string) bool { return r.isBelow(name, top) }
	r.wantListed(c, r.path(top)+"/@search?size=5", r.visible(user, below))
	r.wantListed(c, r.path(top)+"/@search?size=1000&q=rare", slices.DeleteFunc(readable, func(name string) bool { return !below(name) }))
	for _, container := range []string{top, containers[r.IntN(len(containers))]} {
		children := r.visible(user, func(name string) bool { return name != "" && r.objects[name].parent == container })
		r.wantListed(c, r.path(container)+"/@items", children)
		r.wantFirst(c, r.path(container)+"/@items?size=1", children)
		r.wantFirst(c, r.path(container)+"/@search?size=1", r.visible(user, func(name string) bool { return r.isBelow(name, container) }))
	}
	r.wantFirst(c, r.path(top)+"/@search?size=1&type=Person", r.visible(user, func(name string) bool { return below(name) && r.objects[name].guarded }))
}

func (r *randomTree) wantListed(c *apitest.Client, target string, want []string) {
	if got := c.Walk(target, "_name"); !slices.Equal(got, want) {
		r.t.Errorf("%s lists %q, want %q", target, got, want)
	}
}

// wantFirst checks a page of one, whose total has to be counted.
func (r *randomTree) wantFirst(c *apitest.Client, target string, all []string) {
	c.Get(target).Lists(strings.Join(all[:min(1, len(all))], "")).Equals("total", fmt.Sprint(len(all)))
}
