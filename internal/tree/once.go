package tree

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"

	"objserver/internal/object"
	"objserver/internal/txn"
)

// Attempt is a request that must act once, however often it is sent.
type Attempt struct {
	Key     string // the caller's name for it
	Request []byte // what makes it this request and no other
}

// name says where the caller's answer for a key is kept. Anonymous callers share their keys.
func (a Attempt) name(s *Session) string {
	var user object.ID
	if s.caller.User != nil {
		user = s.caller.User.ID
	}
	sum := sha256.Sum256(append(user[:], a.Key...))
	return hex.EncodeToString(sum[:20])
}

// digest depends on the key, which is not stored, so it is no help in guessing a password that the request held.
func (a Attempt) digest() string {
	mac := hmac.New(sha256.New, []byte(a.Key))
	mac.Write(a.Request)
	return hex.EncodeToString(mac.Sum(nil))
}

// Spent reports whether the caller has used a key.
func (s *Session) Spent(key string) (bool, error) {
	answer, err := s.tx.Recall(Attempt{Key: key}.name(s))
	return answer != nil, err
}

// Recall returns what an attempt was first answered, and in which transaction, or nothing if it is new.
func (s *Session) Recall(a Attempt) (answer string, transaction int64, err error) {
	first, err := s.tx.Recall(a.name(s))
	switch {
	case first == nil:
		return "", 0, err
	case first.Request != a.digest():
		return "", 0, object.Errorf(object.Invalid, "key_reused", "the Idempotency-Key %s was used for another request", object.Quote(a.Key))
	case first.Text == "":
		return "", 0, object.Errorf(object.Gone, "gone", "the request was carried out as transaction %d, and its answer was purged with an object", first.Seq)
	}
	return first.Text, first.Seq, nil
}

// Remember stores the answer to an attempt, in the same commit as its changes. An anonymous
// one that changed nothing is not stored, or callers with no permission could fill the store.
func (s *Session) Remember(a Attempt, answer string) {
	if s.caller.Anonymous() && !s.tx.ChangesObjects() {
		return
	}
	s.tx.Remember(a.name(s), txn.Answer{Request: a.digest(), Text: answer})
}
