package publish_test

import (
	"maps"
	"path"
	"slices"
	"strings"
)

// model is the tree as a map from each object's path to what it should hold.
// Its operations return the status that the server should answer with.
type model map[string]node

type node struct {
	serial  int // stands for the id
	value   int
	version int
}

// within returns the sorted paths of a subtree, its top included.
func (m model) within(top string) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(m)), func(p string) bool { return !isWithin(p, top) })
}

func isWithin(p, top string) bool { return top == "/" || p == top || strings.HasPrefix(p, top+"/") }

func (m model) has(p string) bool {
	_, found := m[p]
	return found
}

func (m model) put(p string, value int, serials *int) int {
	switch {
	case m.has(p):
		return m.patch(p, value)
	case !m.has(path.Dir(p)):
		return 404
	}
	*serials++
	m[p] = node{serial: *serials, value: value}
	return 201
}

func (m model) add(p string, value int, serials *int) int {
	if m.has(p) {
		return 409
	}
	return m.put(p, value, serials)
}

func (m model) patch(p string, value int) int {
	n, found := m[p]
	if !found {
		return 404
	}
	n.value = value
	m[p] = n
	return 200
}

func (m model) remove(top string, recursive bool) int {
	subtree := m.within(top)
	switch {
	case len(subtree) == 0:
		return 404
	case len(subtree) > 1 && !recursive:
		return 409
	}
	for _, p := range subtree {
		delete(m, p)
	}
	return 204
}

func (m model) refusal(from, to string) int {
	switch {
	case !m.has(from) || !m.has(path.Dir(to)):
		return 404
	case m.has(to) || isWithin(to, from):
		return 409
	}
	return 0
}

func (m model) move(from, to string) int {
	if from == to && m.has(from) {
		return 200
	}
	if status := m.refusal(from, to); status != 0 {
		return status
	}
	for _, p := range m.within(from) {
		m[to+p[len(from):]] = m[p]
		delete(m, p)
	}
	return 200
}

func (m model) duplicate(from, to string, serials *int) int {
	if status := m.refusal(from, to); status != 0 {
		return status
	}
	for _, p := range m.within(from) {
		m.put(to+p[len(from):], m[p].value, serials)
	}
	return 201
}

// commit raises the version of each object that is new, or differs from before
// in its value, name or parent.
func (m model) commit(before model) {
	type state struct {
		value, parent int
		name          string
	}
	stateIn := func(in model, p string) state { return state{in[p].value, in[path.Dir(p)].serial, path.Base(p)} }
	old := map[int]state{}
	for p, n := range before {
		old[n.serial] = stateIn(before, p)
	}
	for p, n := range m {
		if was, existed := old[n.serial]; !existed || was != stateIn(m, p) {
			n.version++
			m[p] = n
		}
	}
}
