package faults

import (
	"bytes"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	toxiproxy "github.com/Shopify/toxiproxy/v2"
	"github.com/Shopify/toxiproxy/v2/toxics"
	"github.com/rs/zerolog"

	"objserver/internal/mongotest"
)

// The states of a link. An armed one changes its state when the next commit comes.
const (
	flowing    int32 = iota
	silent           // nothing arrives either way, and no connection closes
	holdCommit       // armed: that commit waits until it is released
	loseCommit       // armed: silent from that commit on
	loseAnswer       // armed: that commit arrives, and then it is silent
)

// link is a toxiproxy between a server and MongoDB.
type link struct {
	t                *testing.T
	uri              string
	listen, upstream string
	proxy            *toxiproxy.Proxy

	state           atomic.Int32
	sprung, holding atomic.Bool
}

// links lets a toxic, which toxiproxy makes from JSON, find its link by address.
var links sync.Map

func init() { toxics.Register("trap", new(trap)) }

func newLink(t *testing.T, uri string) *link {
	t.Helper()
	parsed, err := url.Parse(uri)
	must(t, err)
	port, err := mongotest.FreePort()
	must(t, err)
	l := &link{t: t, listen: "127.0.0.1:" + strconv.Itoa(port), upstream: parsed.Host}
	parsed.Host = l.listen
	l.uri = parsed.String()
	links.Store(l.listen, l)
	l.connect(0)
	t.Cleanup(func() {
		l.cut()
		l.release()
	})
	return l
}

// connect closes any connections, and takes new ones, whose answers are late by some time.
func (l *link) connect(latency time.Duration) {
	l.t.Helper()
	l.cut()
	l.state.Store(flowing)
	l.proxy = toxiproxy.NewProxy(toxiproxy.NewServer(toxiproxy.NewMetricsContainer(nil), zerolog.Nop()), "mongodb", l.listen, l.upstream)
	for _, toxic := range []string{
		fmt.Sprintf(`{"type": "trap", "stream": "upstream", "attributes": {"link": %q}}`, l.listen),
		fmt.Sprintf(`{"type": "trap", "stream": "downstream", "attributes": {"link": %q}}`, l.listen),
		fmt.Sprintf(`{"type": "latency", "attributes": {"latency": %d, "jitter": %d}}`, latency.Milliseconds(), latency.Milliseconds()/2),
	} {
		_, err := l.proxy.Toxics.AddToxicJson(strings.NewReader(toxic))
		must(l.t, err)
	}
	must(l.t, l.proxy.Start())
}

// cut closes every connection and refuses new ones.
func (l *link) cut() {
	if l.proxy != nil {
		l.proxy.Stop()
	}
}

func (l *link) arm(state int32) {
	l.sprung.Store(false)
	l.holding.Store(state == holdCommit)
	l.state.Store(state)
}

func (l *link) awaitSprung() {
	l.t.Helper()
	eventually(l.t, "a commit", l.sprung.Load)
}

func (l *link) release() { l.holding.Store(false) }

// passes reports, in its own time, whether some bytes get through.
func (l *link) passes(data []byte) bool {
	state := l.state.Load()
	if state == flowing || state == silent || !bytes.Contains(data, []byte("\x10commitTransaction\x00")) {
		return state != silent
	}
	next := silent
	if state == holdCommit {
		next = flowing
	}
	if !l.state.CompareAndSwap(state, next) {
		return l.passes(data)
	}
	for l.sprung.Store(true); l.holding.Load(); {
		time.Sleep(5 * time.Millisecond)
	}
	return state != loseCommit
}

// trap is the toxic that acts on a link's state. None of toxiproxy's own can wait for a commit.
type trap struct {
	Link string `json:"link"`
}

func (t *trap) Pipe(stub *toxics.ToxicStub) {
	l, _ := links.Load(t.Link)
	for {
		select {
		case <-stub.Interrupt:
			return
		case chunk := <-stub.Input:
			if chunk == nil {
				stub.Close()
				return
			} else if l.(*link).passes(chunk.Data) {
				stub.Output <- chunk
			}
		}
	}
}
