package publish_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"objserver/internal/apitest"
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/txn"
)

var undoSeeds = flag.Uint64("undo-seeds", 1, "how many seeds the test of random undos tries")

// TestRandomCommitsAreUndone makes commits, undoes them from the last to the first, and then
// undoes those undos. Ann is no Manager of the root, so every permission is checked too.
func TestRandomCommitsAreUndone(t *testing.T) {
	t.Parallel()
	for seed := range *undoSeeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			apitest.Run(t, func(t *testing.T, s *apitest.Server) {
				r := newRandomWriter(t, s, seed)
				states := []treeState{r.trees.look()}
				for len(r.commits) < 40 && !t.Failed() {
					if r.write() {
						states = append(states, r.trees.look())
					}
				}
				s.Sweep(2 * time.Hour)
				for range 2 {
					slices.Reverse(states)
					slices.Reverse(r.commits)
					for i := 0; i < len(r.commits) && !t.Failed(); i++ {
						r.commits[i] = commitOf(undo(r.ann, r.commits[i]))
						r.trees.want(fmt.Sprint("undo ", i), states[i+1])
					}
				}
			})
		})
	}
}

// treeState is every object as it is stored, but for its version and the time of its last change.
type treeState map[object.ID]string

// treeWatch reads whole trees, and checks as it does that an object never changes without its version rising.
type treeWatch struct {
	t      *testing.T
	server *apitest.Server
	latest map[object.ID]*object.Object // of every object ever seen
	state  treeState
}

func newTreeWatch(t *testing.T, s *apitest.Server) *treeWatch {
	return &treeWatch{t: t, server: s, latest: map[object.ID]*object.Object{}}
}

func (w *treeWatch) look() treeState {
	w.t.Helper()
	var all []*object.Object
	if err := w.server.Transactions().View(w.t.Context(), func(tx *txn.Tx) (err error) {
		all, err = tx.Find(&query.Query{})
		return err
	}); err != nil {
		w.t.Fatal(err)
	}
	state := treeState{}
	for _, o := range all {
		if old := w.latest[o.ID]; old != nil && o.Version <= old.Version && (o.Version < old.Version || w.state[o.ID] == "" || !o.SameContent(old)) {
			w.t.Errorf("%s went from version %d to %d", o.Name, old.Version, o.Version)
		}
		plain := o.Clone()
		plain.Version, plain.Modified = 0, 0
		w.latest[o.ID], state[o.ID] = o, string(plain.BSON())
	}
	w.state = state
	return state
}

func (w *treeWatch) want(after string, want treeState) {
	w.t.Helper()
	if got := w.look(); !maps.Equal(got, want) {
		for id, o := range w.latest {
			if got[id] != want[id] {
				w.t.Errorf("%s: %s is %q, want %q", after, o.Name, got[id], want[id])
			}
		}
	}
}

// randomWriter sends writes of every kind below /top. Many are refused, as they are drawn blindly.
type randomWriter struct {
	*rand.Rand
	t       *testing.T
	ann     *apitest.Client
	trees   *treeWatch
	paths   []string
	commits []string
}

func newRandomWriter(t *testing.T, s *apitest.Server, seed uint64) *randomWriter {
	s.Define("Box", `{"contains": ["Box", "File"], "text": ["word"], "indexes": [{"fields": ["key"], "unique": true}],
		"schema": {"properties": {"lid": {"x-attached": "Box"}}}}`)
	r := &randomWriter{Rand: rand.New(rand.NewPCG(seed, 0)), t: t, ann: s.User("ann"), trees: newTreeWatch(t, s)}
	for _, path := range []string{"/top", "/top/a", "/top/a/b", "/top/a/b/c", "/top/b", "/top/b/a"} {
		s.Put(path, `{"_type": "Box"}`).Is(201)
	}
	s.Share("/top", annOwns)
	return r
}

func (r *randomWriter) oneOf(choices ...string) string { return choices[r.IntN(len(choices))] }

// write reports whether it made a commit to the tree.
func (r *randomWriter) write() bool {
	r.paths = append(r.ann.Walk("/top/@search?size=1000&fields=_name", "_path"), "/top")
	slices.Sort(r.paths)
	var answer *apitest.Answer
	switch kind := r.IntN(10); {
	case kind == 0:
		answer = r.ann.Put(r.oneOf(r.paths...)+"/f/@file", r.oneOf("one", "two", "three"))
	case kind < 3 && len(r.commits) > 0:
		answer = undo(r.ann, r.oneOf(r.commits...))
	case kind < 6:
		answer = sendLine(r.ann, r.request())
	default:
		answer = r.ann.Batch("/@batch", r.batch()...)
	}
	transaction := answer.Is(200, 201, 204, 404, 409, 422).Header.Get("Transaction-Id")
	// A batch can end where it began, and still be a commit.
	if transaction == "" || r.ann.Get("/top/@transactions?size=1").Text("items.0.transaction") != transaction {
		return false
	}
	r.commits = append(r.commits, transaction)
	return true
}

// batch draws requests that work together, finding that out by dry runs.
func (r *randomWriter) batch() (requests []string) {
	for range 4 {
		tried := append(slices.Clone(requests), r.request())
		answer := r.ann.Batch("/@batch?dry_run=true", append(tried, "GET /top/@search?size=1000&fields=_name")...)
		if answer.Is(200, 404, 409, 422).Status == 200 {
			requests, r.paths = tried, append(answer.Part(len(tried)).Column("items", "_path"), "/top")
			slices.Sort(r.paths)
		}
	}
	return requests
}

func (r *randomWriter) request() string {
	container, name := r.oneOf(r.paths...), r.oneOf("a", "b", "c")
	subject := r.oneOf(r.paths...)
	if subject == "/top" {
		subject += "/" + name
	}
	fields := fmt.Sprintf(`{"_type": "Box", "key": %d, "word": %q}`, r.IntN(4), r.oneOf("red", "green"))
	move := fmt.Sprintf(`POST %s/@move {"to": %q, "name": %q}`, subject, container, name)
	return r.oneOf(
		"PUT "+container+"/"+name+" "+fields, "PATCH "+subject+" "+fields, "PUT "+subject+"/@fields/lid "+fields,
		move, move, move, strings.Replace(move, "@move", "@copy", 1),
		"DELETE "+subject+r.oneOf("?recursive=true", "/@fields/lid"),
		fmt.Sprintf(`PUT %s/@sharing {"inherit": %t, "grants": {"user:ann": ["Manager"]}}`, subject, r.IntN(2) == 0),
	)
}
