package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"strings"

	"objserver/internal/transfer/ingest"
)

// Parts are well within the limits, so that other writers wait little and a small MongoDB holds one in its cache.
const (
	partRows  = 20_000
	partBytes = 16 << 20
)

// sendParts sends a file in parts, and says which went in. It stops at the first that does not.
func (j *importJob) sendParts(ctx context.Context, file *ingest.File, limit ingest.Size) error {
	parts := file.Split(limit)
	if j.fromPart < 0 || j.fromPart > len(parts) {
		return fmt.Errorf("--from-part is %d, and the file has %d parts", j.fromPart, len(parts))
	}
	file.Settle(j.params, parts)
	j.listSkipped(file.Skipped) // the parts lack these rows, so no answer lists them
	bar := progress(int64(len(j.data)), "importing")
	var total tally
	first, places := max(j.fromPart, 1), map[*ingest.Part]remote{nil: j.target} // of the parts that others go under
	for i, part := range parts {
		places[part] = places[part.Under].child(file.NameOf(part))
		if i+1 < first {
			continue
		}
		excerpt, err := file.Excerpt(part)
		if err != nil {
			return err
		}
		name := fmt.Sprintf("part %d of %d (%s)", i+1, len(parts), rowRanges(excerpt.Numbers))
		if j.dryRun && part.Under != nil {
			fmt.Fprintf(j.out, "%s: not tried, as it goes under an object of an earlier part\n", name)
			continue
		}
		done, err := j.post(ctx, places[part.Under], excerpt.Data, io.Discard)
		if _ = bar.Clear(); err != nil {
			return fmt.Errorf("%s: %w; %s", name, j.explained(err, &excerpt), j.standing(err, first, i+1))
		}
		if at, err := url.Parse(done.location); err == nil && done.location != "" { // a storage names it anew
			places[part] = remote{j.target.url.ResolveReference(at)}
		}
		fmt.Fprintf(j.out, "%s: %s\n", name, done)
		total.created, total.updated = total.created+done.created, total.updated+done.updated
		_ = bar.Set(len(j.data) / len(parts) * (i + 1))
	}
	_ = bar.Clear()
	j.conclude(total)
	return nil
}

// standing says what is stored after a part has failed.
func (j *importJob) standing(err error, first, failed int) string {
	if j.dryRun {
		return "nothing was changed"
	}
	before := "no earlier part went in"
	if failed > first {
		before = fmt.Sprintf("parts %d to %d went in", first, failed-1)
	}
	if refusal, answered := errors.AsType[*problem](err); !answered || refusal.status >= 500 {
		before += ", and this one may have: look before you go on"
	}
	return fmt.Sprintf("%s; go on with --from-part %d", before, failed)
}

// child returns the object of a name in the remote one.
func (r remote) child(name string) remote {
	address := *r.url
	address.RawPath = strings.TrimSuffix(strings.TrimSuffix(address.EscapedPath(), "/"), "/@import") + "/" + url.PathEscape(name)
	address.Path, _ = url.PathUnescape(address.RawPath)
	return remote{&address}
}

// rowRanges words some ascending numbers of rows.
func rowRanges(numbers []int) string {
	first, last := numbers[0], numbers[len(numbers)-1]
	switch {
	case first == last:
		return fmt.Sprintf("row %d", first)
	case last-first+1 == len(numbers):
		return fmt.Sprintf("rows %d to %d", first, last)
	}
	return fmt.Sprintf("%d of rows %d to %d", len(numbers), first, last)
}
