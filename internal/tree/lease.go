package tree

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"objserver/internal/object"
	"objserver/internal/store"
)

const (
	leaseBeat = 3 * time.Second  // how often its holder renews a lease
	leaseLife = 15 * time.Second // after which one that was not renewed is abandoned
	leaseWait = 60 * time.Second // how long a change waits for another to end
	leasePoll = 100 * time.Millisecond
)

var errLeaseHeld = errors.New("another type change is under way")

func leaseKey() store.SettingKey { return store.SettingKey{Kind: "lease", Name: "types"} }

// lease is the right to change a type. Clocks decide only when it may be taken
// over: each commit under it checks that it is still held.
type lease struct {
	tree     *Tree
	id       object.ID
	typeName string
	reshaped []string // the types whose objects may need converting
	end      func()   // stops renewing it
}

// takeLease waits until no other change is under way, and takes the lease in one
// commit with what begin does.
func (t *Tree) takeLease(ctx context.Context, actor Actor, begin func(*Session, *lease) error) (*lease, error) {
	held := &lease{tree: t, id: object.NewID()}
	for deadline := time.Now().Add(leaseWait); time.Now().Before(deadline); time.Sleep(rand.N(leasePoll)) {
		_, err := t.Update(ctx, actor, func(s *Session) error {
			if other, err := s.tx.Setting(leaseKey()); other != nil || err != nil {
				return cmp.Or(err, errLeaseHeld)
			}
			defer held.write(s) // with what begin has noted in it
			return begin(s, held)
		})
		if err == nil {
			return held.keepAlive(), nil
		}
		if errors.Is(err, errLeaseHeld) {
			err = cmp.Or(ctx.Err(), t.SettleAbandoned(ctx))
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, object.Errorf(object.Unavailable, "unavailable", "another type change has been under way for a minute; nothing was changed")
}

// takeOver takes a lease that was abandoned. It returns nil if there is no lease.
func (t *Tree) takeOver(ctx context.Context) (*lease, error) {
	held := &lease{tree: t, id: object.NewID()}
	seq, err := t.Update(ctx, System(), func(s *Session) error {
		other, err := s.tx.Setting(leaseKey())
		if other == nil {
			return err
		}
		outlived := !t.txns.Store().Shared() && object.At[object.ID](other, "process") != t.process
		if !outlived && time.Since(object.At[object.Instant](other, "renewed").Time()) < leaseLife {
			return errLeaseHeld
		}
		held.typeName, held.reshaped = object.At[string](other, "type"), object.ListAt[string](other, "reshaped")
		held.write(s)
		return nil
	})
	if seq == 0 {
		return nil, err
	}
	return held.keepAlive(), nil
}

func (l *lease) write(s *Session) {
	s.tx.PutSetting(leaseKey(), object.D("id", l.id, "process", l.tree.process, "renewed", s.tx.Now(),
		"type", l.typeName, "reshaped", object.List(l.reshaped)))
}

func (l *lease) keepAlive() *lease {
	ctx, cancel := context.WithCancel(context.Background())
	l.end = cancel
	go func() {
		for ticks := time.Tick(leaseBeat); ; {
			select {
			case <-ctx.Done():
				return
			case <-ticks:
				// If this fails for long the lease is lost, which the holder's next commit finds.
				_, _ = l.update(ctx, System(), func(s *Session) error {
					l.write(s)
					return nil
				})
			}
		}
	}()
	return l
}

// update commits what fn does, if the lease is still held.
func (l *lease) update(ctx context.Context, actor Actor, fn func(*Session) error) (int64, error) {
	return l.tree.Update(ctx, actor, func(s *Session) error {
		current, err := s.tx.Setting(leaseKey())
		if err != nil {
			return err
		}
		if object.At[object.ID](current, "id") != l.id {
			return object.Errorf(object.Unavailable, "unavailable", "the type change stalled, and another process has ended it")
		}
		return fn(s)
	})
}

func (l *lease) release(ctx context.Context) error {
	_, err := l.update(ctx, System(), func(s *Session) error {
		s.tx.PutSetting(leaseKey(), nil)
		return nil
	})
	return err
}
