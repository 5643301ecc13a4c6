package publish

import (
	"net/http"
	"runtime"
	"slices"
	"time"
)

const (
	// smallBytes is a body, an answer or a file that no meter counts, so that large ones never crowd it out.
	smallBytes = 32 << 10

	// maxParsedBytes is how much of large bodies is worked on at once. A larger import has it all to itself.
	maxParsedBytes = 2 * maxBodyBytes

	slotPatience = 2 * time.Second
	// largePatience is longer, since one large body can be seconds of work.
	largePatience = 10 * time.Second
)

// admission bounds what a server takes on, and so its memory. Each kind of work has
// its own bound, so that reads go on while writes are stuck. No slot for a read or a
// write is held while a client sends or reads, and a listener to the feed holds none.
type admission struct {
	reads, writes, uploads, downloads *gate
	queries                           *gate // few, since each can keep a core busy, and a refusal waits for a core behind them all
	parsed                            *gate // bytes of bodies at work, which take many times that once parsed
	bodies, answers                   *meter
}

func newAdmission(metrics *Metrics) *admission {
	named := func(name, reason string) limit { return limit{reason, metrics.refused.WithLabelValues(name)} }
	return &admission{
		reads:     newGate(named("reads", "too many reads are under way"), 128, slotPatience),
		queries:   newGate(named("queries", "too many queries are under way"), int64(16*max(2, runtime.GOMAXPROCS(0))), slotPatience),
		writes:    newGate(named("writes", "too many writes are under way"), 512, slotPatience),
		uploads:   newGate(named("uploads", "too many uploads are under way"), 256, slotPatience),
		downloads: newGate(named("downloads", "too many downloads are under way"), 512, slotPatience),
		parsed:    newGate(named("parsed", "too many large bodies are being worked on"), maxParsedBytes, largePatience),
		bodies:    &meter{limit: named("bodies", "too many large bodies are arriving"), size: 128 << 20},
		answers:   &meter{limit: named("answers", "too many large answers are waiting to be read"), size: 256 << 20},
	}
}

// admit runs a call once there is room for it.
func (c *call) admit() (*response, error) {
	if c.view.mode == streams {
		return c.through(c.admission.uploads, 1, c.run)
	}
	body, err := c.readBody()
	if err != nil {
		return nil, err
	}
	defer c.admission.bodies.give(metered(body))
	if len(body) <= smallBytes {
		return c.inSlot()
	}
	return c.through(c.admission.parsed, int64(len(body)), c.inSlot)
}

func (c *call) inSlot() (*response, error) {
	defer func() { c.session = nil }() // or a stream would keep all that its transaction loaded
	switch writing := c.view.mode != reads && !c.isRead(); {
	case writing && c.admission.answers.overdrawn(): // its answer could not be refused afterwards
		return nil, c.admission.answers.refuse()
	case writing:
		return c.through(c.admission.writes, 1, c.transact)
	case slices.Contains(c.view.params, "sort"):
		return c.through(c.admission.queries, 1, c.transact)
	}
	return c.through(c.admission.reads, 1, c.transact)
}

func (c *call) through(g *gate, size int64, run func() (*response, error)) (*response, error) {
	if err := g.enter(c.ctx, size); err != nil {
		return nil, err
	}
	defer g.leave(size)
	return run()
}

// deliver writes an answer. A large one is refused if too many are waiting for their clients, unless it tells of a commit.
func (a *admission) deliver(w http.ResponseWriter, r *http.Request, answer *response) error {
	if size := len(answer.body); size > smallBytes && r.Method != http.MethodHead {
		if answer.header.Get("Transaction-Id") != "" {
			a.answers.overdraw(size)
		} else if err := a.answers.take(size); err != nil {
			return err
		}
		defer a.answers.give(size)
	}
	answer.write(w)
	return nil
}
