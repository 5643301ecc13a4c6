package txn

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"objserver/internal/object"
	"objserver/internal/store"
)

// AnswerLife is how long the answer to a request is remembered.
const AnswerLife = 24 * time.Hour

const (
	answerKind      = "answer"
	answerPartBytes = 8 << 20 // since an answer can be larger than a document
)

// Answer is what a request was told, stored in the same commit as its changes.
type Answer struct {
	Request string // a digest, which tells another request under the same key
	Text    string // empty if it was erased with what it told of
	Seq     int64
}

func answerKey(name string, part int) store.SettingKey {
	if part > 0 {
		name = fmt.Sprintf("%s.%d", name, part)
	}
	return store.SettingKey{Kind: answerKind, Name: name}
}

// Remember stores an answer under a name that holds no dot. Its text is UTF-8.
func (tx *Tx) Remember(name string, answer Answer) {
	var parts []string
	for rest := answer.Text; rest != "" || parts == nil; rest = rest[len(parts[len(parts)-1]):] {
		parts = append(parts, object.Clip(rest, answerPartBytes))
	}
	for i, part := range parts {
		tx.PutStamped(answerKey(name, i), object.D("request", answer.Request, "time", tx.now, "parts", int64(len(parts)), "text", part))
	}
}

// ChangesObjects reports whether the request leaves any object other than it found it.
func (tx *Tx) ChangesObjects() bool {
	return slices.ContainsFunc(tx.changed, func(e *entry) bool { return !identical(e.first, e.now) })
}

// Recall returns the answer that is remembered under a name, or nil.
func (tx *Tx) Recall(name string) (*Answer, error) {
	first, err := tx.Setting(answerKey(name, 0))
	if first == nil || tx.now.Time().Sub(object.At[object.Instant](first, "time").Time()) >= AnswerLife {
		return nil, err
	}
	var text strings.Builder
	for i := range int(object.At[int64](first, "parts")) {
		part, err := tx.Setting(answerKey(name, i))
		if err != nil {
			return nil, err
		}
		text.WriteString(object.At[string](part, "text"))
	}
	return &Answer{Request: object.At[string](first, "request"), Text: text.String(), Seq: object.At[int64](first, KeySeq)}, nil
}

// eachAnswer calls visit with each part of an answer that a record stored, unless a later one has replaced it.
func eachAnswer(record *store.Record, load func(store.SettingKey) (object.Doc, error), visit func(store.SettingKey, object.Doc) error) error {
	for _, setting := range record.Settings {
		name, isAnswer := strings.CutPrefix(setting, answerKind+"/")
		if !isAnswer {
			continue
		}
		part, err := load(answerKey(name, 0))
		if err == nil && object.At[int64](part, KeySeq) == record.Seq {
			err = visit(answerKey(name, 0), part)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// blankAnswer erases the text of a record's answer. Its key stays spent.
func (tx *Tx) blankAnswer(record *store.Record) error {
	return eachAnswer(record, func(key store.SettingKey) (object.Doc, error) { return tx.reader.Setting(tx.ctx, key) },
		func(key store.SettingKey, part object.Doc) error {
			return tx.writer.PutSetting(tx.ctx, key, part.With("text", ""))
		})
}
