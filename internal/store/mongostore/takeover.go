package mongostore

import (
	"context"
	"fmt"
	"slices"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
)

// MongoDB keeps the transaction of a killed or frozen process, and so the head,
// for a minute. So a long turn shows a pulse, and a process that waits for the
// head and sees no sign of life ends the others' transactions. A mistake costs a
// turn a second run, no more. No two clocks are compared.
const (
	pulsePeriod = 250 * time.Millisecond
	lookPeriod  = 100 * time.Millisecond
	// firstGrace is how long a turn may show no sign of life. It doubles each time that the turn is lost so.
	firstGrace = 2 * time.Second

	idPulse = "pulse"
)

// pulse shows that a turn is alive, until the returned function is called. That tells the longest silence.
func (q *queue) pulse(ctx context.Context) (stop func() time.Duration) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	last, longest := time.Now(), make(chan time.Duration)
	go func() {
		var silence time.Duration
		for ticks := time.Tick(pulsePeriod); ; {
			select {
			case <-ctx.Done():
				longest <- max(silence, time.Since(last))
				return
			case <-ticks:
			}
			if sent := time.Now(); q.upsert(ctx, idPulse, d("$inc", d("beats", int64(1)))) == nil {
				silence, last = max(silence, time.Since(last)), sent
			}
		}
	}()
	return func() time.Duration {
		cancel()
		return <-longest
	}
}

// vigil is one process's watch over whoever has the head.
type vigil struct {
	signs         []signs
	since, looked time.Time
	acted         time.Duration // the silence at which it last ended turns
}

// signs change with every commit and every pulse.
type signs struct {
	Turns int64 `bson:"turns"`
	Beats int64 `bson:"beats"`
}

// keepVigil ends the turn of a process that has shown no sign of life for as long as its grace.
func (s *Store) keepVigil(ctx context.Context, v *vigil, own *seat) error {
	if v.looked.IsZero() { // most waits are over before the first look
		v.looked = time.Now()
	}
	if time.Since(v.looked) < lookPeriod {
		return nil
	}
	v.looked = time.Now()
	var now []signs
	if err := s.queue.find(ctx, byID(d("$in", bson.A{idHead, idPulse})), &now); err != nil {
		return err
	}
	if !slices.Equal(now, v.signs) {
		v.signs, v.since, v.acted = now, time.Now(), 0
	}
	// Acting at every look would end the next holder's turn before its first pulse.
	if silence := v.looked.Sub(v.since); silence >= v.acted+firstGrace {
		v.acted = silence
		return s.endTurns(ctx, silence, own.session)
	}
	return nil
}

// endTurns rolls back the transaction of every other seat whose grace a silence has used up.
// Which of them has the head cannot be told, and the rest have nothing to lose.
func (s *Store) endTurns(ctx context.Context, silence time.Duration, own *mongo.Session) error {
	var seats []listedSeat
	err := s.queue.find(ctx, d("grace", d("$lte", silence.Milliseconds()), "_id", d("$ne", own.ID())), &seats)
	if err != nil || len(seats) == 0 { // an empty list would end every session of the user
		return err
	}
	sessions := make(bson.A, len(seats))
	for i, other := range seats {
		sessions[i] = other.Session
	}
	if err := s.client.Database("admin").RunCommand(ctx, d("killSessions", sessions)).Err(); err != nil {
		return fmt.Errorf("cannot end the turn of a silent process: %w", err)
	}
	return nil
}
