package oracle

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"objserver/internal/object"
)

// maxFailures is how many cases of a round may fail before it stops.
const maxFailures = 3

// reporter words failed cases, with the rows that they are about.
type reporter struct {
	t          *testing.T
	definition object.Doc
	rows       []row
	failures   int
}

func (r *reporter) check(s subject, params object.Doc, err error) {
	r.t.Helper()
	if err == nil {
		return
	}
	lines := []string{s.name + ": " + err.Error(), "query " + string(object.JSON(params)), "type " + string(object.JSON(r.definition.Without("schema")))}
	differing, _ := errors.AsType[mismatch](err)
	for _, row := range r.rows {
		if slices.Contains(slices.Concat(differing.got, differing.want), row.path.String()) {
			lines = append(lines, row.path.String()+" "+string(object.JSON(row.fields)))
		}
	}
	r.t.Error(strings.ReplaceAll(strings.Join(lines, "\n"), longText, "<long>"))
	if r.failures++; r.failures == maxFailures {
		r.t.FailNow()
	}
}
