package publish_test

import (
	"fmt"
	"maps"
	"path"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"objserver/internal/apitest"
)

// TestRandomOperationsMatchTheModel names its seed when it fails. -rapid.seed
// repeats that run, and -rapid.checks makes a longer one.
func TestRandomOperationsMatchTheModel(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		runs := 0
		rapid.Check(t, func(t *rapid.T) {
			runs++
			w := &world{client: s.For(t), top: fmt.Sprint("/run", runs), tree: model{"/": {version: 1}}, ids: map[int]string{}}
			w.plant("/a", "/a/a", "/a/a/b", "/a/b", "/b", "/b/c")
			for range rapid.IntRange(1, 8).Draw(t, "steps") {
				w.step(t)
				if w.compare(t); t.Failed() {
					return
				}
			}
		})
	})
}

// world is a subtree on the server, and the model of it.
type world struct {
	client  *apitest.Client
	top     string
	tree    model
	serials int
	ids     map[int]string // by serial
}

// plant makes the subtree's first objects, so that there is something to move from the first step on.
func (w *world) plant(paths ...string) {
	before := maps.Clone(w.tree)
	requests := []string{"PUT " + w.top + " {}"}
	for _, p := range paths {
		requests = append(requests, "PUT "+w.top+p+` {"value": 0}`)
		w.tree.put(p, 0, &w.serials)
	}
	w.client.Batch("/@batch", requests...).Is(200)
	w.tree.commit(before)
}

// step sends one request or one batch, perhaps as a dry run.
func (w *world) step(t *rapid.T) {
	draft := maps.Clone(w.tree)
	dryRun := rapid.IntRange(0, 9).Draw(t, "dry run if 9") == 9
	send := w.sendOne
	if rapid.Bool().Draw(t, "batch") {
		send = w.sendBatch
	}
	if send(t, draft, fmt.Sprint("dry_run=", dryRun)) && !dryRun {
		draft.commit(w.tree)
		w.tree = draft
	}
}

func (w *world) sendOne(t *rapid.T, draft model, query string) (succeeded bool) {
	request, status := w.write(t, draft)
	method, rest, _ := strings.Cut(request, " ")
	target, body, _ := strings.Cut(rest, " ")
	separator := "?"
	if strings.Contains(target, "?") {
		separator = "&"
	}
	w.client.Do(method, target+separator+query, body).Is(status)
	return status < 400
}

func (w *world) sendBatch(t *rapid.T, draft model, query string) (succeeded bool) {
	var requests, responses []string
	for range rapid.IntRange(1, 8).Draw(t, "requests") {
		request, status := w.write(t, draft)
		if status >= 400 && rapid.Bool().Draw(t, "spare the batch") {
			continue
		}
		requests = append(requests, request)
		if status >= 400 {
			w.client.Batch("/@batch?"+query, requests...).Is(status).Equals("index", strconv.Itoa(len(requests)-1))
			return false
		}
		responses = append(responses, fmt.Sprintf(`{"status": %d}`, status))
		if rapid.IntRange(0, 3).Draw(t, "search if 3") == 3 {
			top := existing(t, draft)
			requests = append(requests, "GET "+path.Join(w.top, top, "@search?size=1"))
			responses = append(responses, fmt.Sprintf(`{"body": {"total": %d}}`, len(draft.within(top))-1))
		}
	}
	w.client.Batch("/@batch?"+query, requests...).Is(200).Has(`{"responses": [` + strings.Join(responses, ",") + `]}`)
	return true
}

// write draws a request, applies it to the draft, and returns it with the status that it should get.
func (w *world) write(t *rapid.T, draft model) (request string, status int) {
	parent, name := existing(t, draft), rapid.SampledFrom([]string{"a", "b", "c"}).Draw(t, "name")
	place, value := path.Join(parent, name), rapid.IntRange(0, 2).Draw(t, "value")
	subject := existing(t, draft)
	if subject == "/" {
		subject = place
	}
	destination := fmt.Sprintf(`{"to": %q, "name": %q}`, w.top+parent, name)

	switch rapid.SampledFrom([]string{"move", "copy", "put", "delete", "add", "patch"}).Draw(t, "operation") {
	case "put":
		return fmt.Sprintf(`PUT %s {"value": %d}`, w.top+place, value), draft.put(place, value, &w.serials)
	case "add":
		return fmt.Sprintf(`POST %s {"_name": %q, "value": %d}`, w.top+parent, name, value), draft.add(place, value, &w.serials)
	case "move":
		return "POST " + w.top + subject + "/@move " + destination, draft.move(subject, place)
	case "copy":
		return "POST " + w.top + subject + "/@copy " + destination, draft.duplicate(subject, place, &w.serials)
	case "patch":
		return fmt.Sprintf(`PATCH %s {"value": %d}`, w.top+subject, value), draft.patch(subject, value)
	}
	recursive := rapid.Bool().Draw(t, "recursive")
	return fmt.Sprintf("DELETE %s?recursive=%t", w.top+subject, recursive), draft.remove(subject, recursive)
}

func existing(t *rapid.T, m model) string { return rapid.SampledFrom(m.within("/")).Draw(t, "object") }

// compare checks that the server holds just the model's objects, and that each
// has kept its id.
func (w *world) compare(t *rapid.T) {
	found := w.client.Get(w.top+"/@search?size=1000").Is(200).Equals("total", strconv.Itoa(len(w.tree)-1))
	for i, full := range found.Column("items", "_path") {
		item, p := fmt.Sprintf("items.%d.", i), strings.TrimPrefix(full, w.top)
		want, expected := w.tree[p]
		if !expected {
			t.Fatalf("%s should not exist", full)
		}
		if w.ids[want.serial] == "" {
			w.ids[want.serial] = found.Text(item + "_id")
		}
		found.Equals(item+"_id", strconv.Quote(w.ids[want.serial])).
			Equals(item+"value", strconv.Itoa(want.value)).
			Equals(item+"_version", strconv.Itoa(want.version))
	}
}
