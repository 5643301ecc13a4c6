package object

import (
	"net/url"
	"slices"
	"strings"
)

// Path is the chain of names that leads from the root to an object.
type Path []Name

// SplitPath splits a percent-encoded path and then decodes each segment once.
// A leading and a trailing slash change nothing.
func SplitPath(encoded string) ([]string, error) {
	encoded = strings.TrimPrefix(encoded, "/")
	if encoded == "" {
		return nil, nil
	}
	segments := strings.Split(strings.TrimSuffix(encoded, "/"), "/")
	for i, segment := range segments {
		decoded, err := url.PathUnescape(segment)
		if err != nil {
			return nil, Errorf(Malformed, "invalid_name", "the segment %s is not properly percent-encoded; write %% as %%25", Quote(segment))
		}
		segments[i] = decoded
	}
	return segments, nil
}

// PathOf checks each of the decoded segments as a name.
func PathOf(segments []string) (Path, error) {
	path := make(Path, len(segments))
	for i, segment := range segments {
		var err error
		if path[i], err = ParseName(segment); err != nil {
			return nil, err
		}
	}
	return path, nil
}

// ParsePath reads a percent-encoded path.
func ParsePath(encoded string) (Path, error) {
	segments, err := SplitPath(encoded)
	if err != nil {
		return nil, err
	}
	return PathOf(segments)
}

// String returns the percent-encoded path, which is "/" for the root.
func (p Path) String() string { return string(p.AppendTo(make([]byte, 0, 128))) }

// AppendTo appends [Path.String].
func (p Path) AppendTo(dst []byte) []byte {
	if len(p) == 0 {
		return append(dst, '/')
	}
	for _, name := range p {
		if dst = append(dst, '/'); isPlain(string(name)) {
			dst = append(dst, name...)
		} else {
			dst = append(dst, url.PathEscape(string(name))...)
		}
	}
	return dst
}

// Child returns the path of a child.
func (p Path) Child(name Name) Path { return append(slices.Clip(p), name) }
