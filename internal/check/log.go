package check

import (
	"context"

	"objserver/internal/store"
)

// rowStep is about how many rows are read from one snapshot.
const rowStep = 100_000

// log checks that the records run without a gap up to the head, and the bytes of
// the versions that they keep. It leaves out what is committed while it runs.
func (c *checker) log(ctx context.Context) error {
	for last, end := int64(0), int64(-1); end < 0 || last < end; {
		var past []content
		err := c.store.View(ctx, func(r store.Reader) (err error) {
			head := r.Head()
			if end < 0 {
				end = head.Seq
			}
			from := max(last, min(head.Packed, head.Forgotten))
			if last, err = c.records(ctx, r, from); err != nil || last <= head.Packed {
				return err
			}
			return r.Rows(ctx, store.RowQuery{After: max(from, head.Packed), UpTo: last, WithBefore: true}, func(row store.Row) error {
				if row.Before != nil && contentOf(row.Before).file != nil {
					past = append(past, contentOf(row.Before))
				}
				return nil
			})
		})
		for i := 0; i < len(past) && err == nil; i++ {
			err = c.bytes(ctx, past[i])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// records checks a step's worth of the records that follow a number, and returns how far it got.
func (c *checker) records(ctx context.Context, r store.Reader, last int64) (int64, error) {
	records, err := r.Records(ctx, last, step)
	if err != nil {
		return last, err
	}
	rows := int64(0)
	for _, record := range records {
		if rows >= rowStep {
			return last, nil
		}
		if record.Seq == last+2 {
			c.fault("the log lacks the record %d", last+1)
		} else if record.Seq != last+1 {
			c.fault("the log lacks the records %d to %d", last+1, record.Seq-1)
		}
		last, rows, c.Records = record.Seq, rows+record.Count, c.Records+1
	}
	head := r.Head().Seq
	if last > head || last < head && len(records) < step {
		c.fault("the log ends at %d, and the head says %d", last, head)
		return max(last, head), nil
	}
	return last, nil
}
