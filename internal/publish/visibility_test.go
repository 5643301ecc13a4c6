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
	const steps = 4
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Define("Person", `{"contains": ["*"], "text": ["notes"], "permissions": {"notes": {"read": "hr.view"}}}`)
		s.Put("/@roles/HR", `{"permissions": ["hr.view"]}`).Is(201)
		callers := map[string]*apitest.Client{"": s.Anonymous(), "ann": s.User("ann", "red"), "bob": s.User("bob", "blue")}
		peer, seeds := s.Peer(), uint64(10)
		if peer != s { // MongoDB takes four times as long
			seeds = 4
		}
		for seed := range seeds {
			t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
				r := &randomTree{Rand: rand.New(rand.NewPCG(seed, 0)), t: t, admin: s.For(t)}
				r.plant()
				for step := 0; step < steps && !t.Failed(); step++ {
					for _, user := range []string{"", "ann", "bob"} {
						r.compare(user, callers[user].For(t).Via(peer))
					}
					r.tryMoves("ann", callers["ann"].For(t).Via(peer))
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
	t     *testing.T
	admin *apitest.Client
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

// change makes one kind of change, since a second could hide that the first left something stale.
func (r *randomTree) change() {
	switch name := r.oneOf(r.names()...); r.IntN(5) {
	case 0:
		r.admin.Batch("/@batch", r.reshare(name), r.reshare(r.oneOf(r.names()...))).Is(200)
	case 1:
		r.admin.Batch("/@batch", r.regroup("ann"), r.regroup("bob")).Is(200)
	default:
		if moves := r.moves(func(name, _ string) bool { return len(r.subtree(name)) > 1 }); len(moves) > 0 {
			name, to := moves[0][0], moves[0][1]
			r.admin.Post(r.path(name)+"/@move", `{"to": "`+r.path(to)+`/"}`).Is(200)
			r.objects[name].parent = to
		}
	}
}

// moves returns, in random order, each object with each other container that it could go to, if keep agrees.
func (r *randomTree) moves(keep func(name, to string) bool) (moves [][2]string) {
	for _, name := range r.names()[1:] {
		for _, to := range r.names() {
			if to != name && to != r.objects[name].parent && !r.isBelow(to, name) && keep(name, to) {
				moves = append(moves, [2]string{name, to})
			}
		}
	}
	r.Shuffle(len(moves), func(i, j int) { moves[i], moves[j] = moves[j], moves[i] })
	return moves
}

// tryMoves tries one move for each verdict that the model has on some move of the user's.
func (r *randomTree) tryMoves(user string, c *apitest.Client) {
	tried := map[string]bool{}
	for _, move := range r.moves(func(name, _ string) bool { return r.may(user, "view", name) }) {
		name, to := move[0], move[1]
		status, cause := r.moveVerdict(user, name, to)
		if verdict := fmt.Sprint(status, cause); !tried[verdict] {
			tried[verdict] = true
			c.Post(r.path(name)+"/@move?dry_run=true", `{"to": "`+r.path(to)+`/"}`).Is(status).Contains(cause)
		}
	}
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
