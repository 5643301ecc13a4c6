package txn

import (
	"context"
	"errors"
	"slices"
	"sync"

	"objserver/internal/object"
	"objserver/internal/store"
)

// errUnanswered is what a lookup is left with if the request that was making it panics.
var errUnanswered = errors.New("the lookup has no answer")

// lookups saves round trips among the requests of one snapshot. While one asks for a name
// in a container, all who want others there wait, and then the first of them asks for all.
type lookups struct {
	mu     sync.Mutex
	latest map[object.ID]*lookup // by container
}

type lookup struct {
	names []object.Name
	begun bool // it takes no more names
	done  chan struct{}
	found []*object.Object
	err   error
}

// join adds a name to the container's next lookup. Its first member leads it, after the one ahead, if any.
func (s *lookups) join(parent object.ID, name object.Name) (l, ahead *lookup, leads bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if l = s.latest[parent]; l == nil || l.begun {
		if s.latest == nil {
			s.latest = map[object.ID]*lookup{}
		}
		l, ahead, leads = &lookup{done: make(chan struct{}), err: errUnanswered}, l, true
		s.latest[parent] = l
	}
	l.names = append(l.names, name)
	return l, ahead, leads
}

func (s *lookups) begin(l *lookup) {
	s.mu.Lock()
	defer s.mu.Unlock()
	l.begun = true
}

func (s *lookups) end(parent object.ID, l *lookup) {
	s.mu.Lock()
	defer s.mu.Unlock()
	close(l.done)
	if s.latest[parent] == l {
		delete(s.latest, parent)
	}
}

// wait reports whether the lookup ended before the context did.
func (l *lookup) wait(ctx context.Context) bool {
	select {
	case <-l.done:
		return true
	case <-ctx.Done():
		return false
	}
}

// sharingReader is one request's reader of a snapshot whose lookups are shared.
type sharingReader struct {
	store.Reader
	shared *lookups
}

func (r *sharingReader) Children(ctx context.Context, parent object.ID, names []object.Name) ([]*object.Object, error) {
	if len(names) != 1 {
		return r.Reader.Children(ctx, parent, names)
	}
	l, ahead, leads := r.shared.join(parent, names[0])
	if leads {
		r.lead(ctx, parent, l, ahead)
	} else if !l.wait(ctx) || l.err != nil { // which may be no more than that the leader's caller has gone
		return r.Reader.Children(ctx, parent, names)
	}
	if at := slices.IndexFunc(l.found, func(o *object.Object) bool { return o.Name == names[0] }); at >= 0 {
		return []*object.Object{l.found[at]}, nil
	}
	return nil, l.err
}

func (r *sharingReader) lead(ctx context.Context, parent object.ID, l, ahead *lookup) {
	defer r.shared.end(parent, l)
	if ahead != nil {
		ahead.wait(ctx)
	}
	r.shared.begin(l)
	l.found, l.err = r.Reader.Children(ctx, parent, l.names)
}
