package publish

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"objserver/internal/object"
	"objserver/internal/tree"
)

const (
	headerIdempotencyKey = "Idempotency-Key"
	headerReplayed       = "Idempotent-Replayed"
	maxKeyBytes          = 255
)

// errReplayed takes back a change whose request turns out to have been answered meanwhile.
var errReplayed = errors.New("a copy of the request got there first")

func (r *response) replayed() bool { return r.header.Get(headerReplayed) != "" }

// idempotencyKey returns the key under which the request is to act once, or none.
func (c *call) idempotencyKey() string {
	if c.dryRun || c.view.signsIn { // an answer that holds a secret is not stored
		return ""
	}
	return c.header.Get(headerIdempotencyKey)
}

func (c *call) attempt() tree.Attempt {
	return tree.Attempt{Key: c.idempotencyKey(), Request: fmt.Appendf(nil, "%q %q %q %q %q %q %t %x",
		c.method, c.path.String(), c.tail, c.tagsIn("If-Match"), c.tagsIn("If-None-Match"), c.header.Get("Slug"),
		c.mediaType() == mediaJSONPatch, c.content())}
}

// storedHead is what is remembered of an answer, in a line before its body.
type storedHead struct {
	Status int
	Header http.Header
}

// once makes a change and remembers its answer in the same commit, unless the
// request's key has been used. Then it returns the answer from that time.
func (c *call) once(s *tree.Session, change func(*tree.Session) (*response, error)) (*response, error) {
	if c.idempotencyKey() == "" {
		return change(s)
	}
	if first, err := c.recall(s); first != nil || err != nil {
		return first, err
	}
	answer, err := change(s)
	if err != nil {
		return nil, err
	}
	head, err := json.Marshal(storedHead{answer.status, answer.header})
	s.Remember(c.attempt(), string(head)+"\n"+strings.ToValidUTF8(string(answer.body), "\uFFFD"))
	return answer, err
}

func (c *call) recall(s *tree.Session) (*response, error) {
	if len(c.idempotencyKey()) > maxKeyBytes {
		return nil, object.BadRequest("the %s is longer than %d bytes", headerIdempotencyKey, maxKeyBytes)
	}
	text, transaction, err := s.Recall(c.attempt())
	if text == "" {
		return nil, err
	}
	line, body, _ := strings.Cut(text, "\n")
	var head storedHead
	if err := json.Unmarshal([]byte(line), &head); err != nil {
		return nil, err
	}
	answer := &response{status: head.Status, header: head.Header}
	if body != "" {
		answer.body = []byte(body)
	}
	return answer.committed(transaction).with(headerReplayed, "true"), nil
}

// replay returns the first answer under the request's key, for a view that makes its own transactions, or nil.
func (c *call) replay() (answer *response, err error) {
	if c.idempotencyKey() != "" {
		err = c.Tree.View(c.ctx, c.actor, func(s *tree.Session) (err error) {
			answer, err = c.recall(s)
			return err
		})
	}
	return answer, err
}
