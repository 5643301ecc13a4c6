package tree

import (
	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/store"
)

// What is read of the log at once, but for a single larger record.
const (
	stretchRecords = 500
	stretchRows    = 20_000
)

// stretch is some consecutive records with their rows, read once for any number of listeners.
type stretch struct {
	session  *Session
	end      int64
	records  []store.Record
	settings map[string]bool // that they changed
	known    lastKnown
}

func (s *Session) readStretch(after int64) (*stretch, error) {
	part := &stretch{session: s, end: after, settings: map[string]bool{}, known: lastKnown{}}
	switch head := s.tx.Head(); {
	case after < head.Packed:
		return nil, errTooOld(after)
	case after >= head.Seq:
		return part, nil
	}
	records, err := s.tx.Records(after, stretchRecords)
	for i, rows := 0, int64(0); i < len(records) && rows < stretchRows; i++ {
		part.records, part.end, rows = records[:i+1], records[i].Seq, rows+records[i].Count
		for _, setting := range records[i].Settings {
			part.settings[setting] = true
		}
	}
	if err != nil {
		return nil, err
	}
	return part, s.tx.EachRow(store.RowQuery{After: after, UpTo: part.end}, func(row store.Row) error {
		record := &part.records[row.Seq-after-1]
		record.Rows = append(record.Rows, row)
		return nil
	})
}

// relay returns a listener's caller as they are now, and what they may see of the
// stretch. Their credentials are read again if asked, or if they may have changed.
func (part *stretch) relay(l *Listener, recheck bool) (caller access.Caller, transactions []Transaction, err error) {
	s := *part.session
	if recheck || part.end < s.tx.Head().Seq || l.caller.DependsOn(part.settings, s.tx.Now()) {
		s.caller, err = s.tree.auth.Renew(s.tx, l.caller)
	} else {
		s.caller, err = s.tree.auth.CallerOf(s.tx, l.caller.User)
		s.caller.Token = l.caller.Token
	}
	if err != nil || len(part.records) == 0 {
		return s.caller, nil, err
	}
	v, err := s.newSight(part.known)
	if err == nil && l.needsView && !v.all {
		if err = part.known.loadIDs(&s, []object.ID{l.top}); err == nil && !v.sees(l.top) {
			err = s.forbidden("you may no longer see the object")
		}
	}
	for i := 0; i < len(part.records) && err == nil; i++ {
		var t Transaction
		if t, err = v.transaction(part.records[i], touching(l.top, part.records[i].Rows)); t.Count > 0 {
			transactions = append(transactions, t)
		}
	}
	return s.caller, transactions, err
}

// prefetch loads at once the tops of many listeners.
func (part *stretch) prefetch(listeners []*Listener) error {
	if len(part.records) == 0 {
		return nil
	}
	tops := make([]object.ID, len(listeners))
	for i, l := range listeners {
		tops[i] = l.top
	}
	return part.known.loadIDs(part.session, tops)
}
