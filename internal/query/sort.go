package query

import (
	"fmt"
	"slices"
	"strings"

	"objserver/internal/object"
)

// maxSortKeys bounds a caller's sort and an index, leaving MongoDB's 32 room for the server's keys.
const maxSortKeys = 16

// Sort is an order of objects, by the first key, then the next.
type Sort []SortKey

// SortKey is one field of a sort or an index.
type SortKey struct {
	Path Path
	Desc bool
}

// Unsortable is the error for a query that met [ErrParallelArrays].
func Unsortable() error { return malformed("sort: %v", ErrParallelArrays) }

// ParseSort reads keys such as "-age" and "name".
func ParseSort(keys []string) (Sort, error) {
	if len(keys) > maxSortKeys {
		return nil, fmt.Errorf("there are more than %d fields", maxSortKeys)
	}
	var sort Sort
	for _, key := range keys {
		dotted, desc := strings.CutPrefix(key, "-")
		path, err := ParsePath(dotted)
		if err != nil {
			return nil, err
		}
		if sort.find(path) >= 0 {
			return nil, fmt.Errorf("%s is given twice", object.Quote(dotted))
		}
		sort = append(sort, SortKey{path, desc})
	}
	return sort, nil
}

// By returns the ascending order of some top-level keys.
func By(keys ...string) Sort {
	sort := make(Sort, len(keys))
	for i, key := range keys {
		sort[i].Path = Path{key}
	}
	return sort
}

// Total returns the sort made free of ties: by name, then by id, in the last
// key's direction. Among siblings the name is enough.
func (s Sort) Total(siblings bool) Sort {
	desc := len(s) > 0 && s[len(s)-1].Desc
	total := slices.Clone(s)
	for _, key := range []string{object.KeyName, object.KeyID} {
		if total.find(Path{key}) < 0 {
			total = append(total, SortKey{Path{key}, desc})
		}
	}
	last := slices.IndexFunc(total, func(key SortKey) bool {
		return key.Path.Is(object.KeyID) || siblings && key.Path.Is(object.KeyName)
	})
	return total[:last+1]
}

func (s Sort) String() string {
	keys := make([]string, len(s))
	for i, key := range s {
		if keys[i] = key.Path.String(); key.Desc {
			keys[i] = "-" + keys[i]
		}
	}
	return strings.Join(keys, ",")
}

func (s Sort) find(path Path) int {
	return slices.IndexFunc(s, func(key SortKey) bool { return slices.Equal(key.Path, path) })
}

// key returns the values that an object sorts by. Of an array, that is the
// element which comes first.
func (s Sort) key(o object.Source) ([]any, error) {
	entries, _, err := s.Entries(o)
	if err != nil {
		return nil, malformed("sort: %v", err)
	}
	return slices.MinFunc(entries, func(a, b []any) int {
		for i, key := range s {
			if order := object.Compare(a[i], b[i]); order != 0 && key.Desc {
				return -order
			} else if order != 0 {
				return order
			}
		}
		return 0
	}), nil
}

// Equal reports whether two keys have the same path and direction.
func (k SortKey) Equal(other SortKey) bool {
	return k.Desc == other.Desc && slices.Equal(k.Path, other.Path)
}

// AppendOrdered appends bytes that sort as the value does under this key.
func (k SortKey) AppendOrdered(dst []byte, value any) []byte {
	start := len(dst)
	dst = object.AppendOrdered(dst, value)
	k.Orient(dst[start:])
	return dst
}

// Orient turns ascending bytes into bytes in this key's direction.
func (k SortKey) Orient(ordered []byte) {
	if k.Desc {
		for i := range ordered {
			ordered[i] = ^ordered[i]
		}
	}
}
