package publish

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"time"

	"objserver/internal/object"
	"objserver/internal/tree"
)

// StreamTimes pace the streams of changes. One that is zero has its default.
type StreamTimes struct {
	// Heartbeat keeps proxies from closing a quiet stream, and finds clients that have gone.
	Heartbeat time.Duration
	// Patience is how long a client may leave its stream unread before it is dropped.
	Patience time.Duration
}

const (
	defaultHeartbeat = 15 * time.Second
	defaultPatience  = 10 * time.Second
)

// changes streams the commits that touch a subtree, as Server-Sent Events.
func (c *call) changes() (*response, error) {
	var after *int64
	if last := cmp.Or(c.header.Get("Last-Event-ID"), object.At[string](c.params, "after")); last != "" {
		seq, err := numberOf("Last-Event-ID or after", last)
		if after = &seq; err != nil {
			return nil, err
		}
	}
	listener, err := c.session.Listen(c.path, after)
	if err != nil {
		return nil, err
	}
	answer := empty(http.StatusOK).with("Content-Type", "text/event-stream").with("Cache-Control", "no-store").with("X-Accel-Buffering", "no")
	answer.committed(listener.Start()) // a client that is cut off before its first event resumes from this
	answer.stream = func(w http.ResponseWriter, r *http.Request) error {
		defer listener.Close()
		answer.writeHeaders(w)
		if w.WriteHeader(answer.status); r.Method == http.MethodHead {
			return nil
		}
		ctx, cancel := context.WithCancel(r.Context())
		defer cancel()
		defer context.AfterFunc(cmp.Or(c.Stopping, context.Background()), cancel)()
		// An end that the client brought about, by leaving or by losing its access, is no failure of ours.
		if err := c.relay(ctx, listener, w); ctx.Err() == nil && (object.Is(err, object.Internal) || object.Is(err, object.Unavailable)) {
			return err
		}
		return nil
	}
	return answer, nil
}

func (c *call) relay(ctx context.Context, listener *tree.Listener, w http.ResponseWriter) error {
	connection := http.NewResponseController(w)
	send := func(text []byte) bool {
		_ = connection.SetWriteDeadline(time.Now().Add(cmp.Or(c.Streams.Patience, defaultPatience))) // not every writer has a connection
		_, err := w.Write(text)
		return err == nil
	}
	for alive := send([]byte(": listening\n\n")); alive && connection.Flush() == nil; {
		_ = connection.SetWriteDeadline(time.Time{})
		transactions, err := listener.Next(ctx, cmp.Or(c.Streams.Heartbeat, defaultHeartbeat))
		if err != nil {
			return err
		} else if len(transactions) == 0 {
			alive = send([]byte(": heartbeat\n\n"))
		}
		for i := 0; i < len(transactions) && alive; i++ {
			alive = send(fmt.Appendf(nil, "id: %d\ndata: %s\n\n", transactions[i].ID, object.JSON(c.transactionDoc(transactions[i]))))
		}
	}
	return nil
}
