package publish

import (
	"fmt"
	"slices"

	"objserver/internal/object"
)

// basePath is where in the URL space the root of the tree is.
type basePath struct {
	segments []string
	prefix   string // encoded, without a trailing slash
}

func parseBasePath(text string) (basePath, error) {
	path, err := object.ParsePath(text)
	if err != nil {
		return basePath{}, fmt.Errorf("the base path cannot be used: %w; write it like /api", err)
	}
	var base basePath
	for _, name := range path {
		base.segments = append(base.segments, string(name))
	}
	if len(path) > 0 {
		base.prefix = path.String()
	}
	return base, nil
}

// BaseURL returns what the path of every URL starts with under a base path.
func BaseURL(text string) (string, error) {
	base, err := parseBasePath(text)
	return base.prefix, err
}

// url returns the path that callers know an object by.
func (b basePath) url(path object.Path) string { return b.prefix + path.String() }

// viewURL returns the path of an object's view.
func (b basePath) viewURL(path object.Path, view string) string {
	if len(path) == 0 {
		return b.prefix + "/" + view
	}
	return b.url(path) + "/" + view
}

// strip returns the segments below the base path, or all of them if they are not below it.
func (b basePath) strip(segments []string) (rest []string, below bool) {
	if len(segments) >= len(b.segments) && slices.Equal(segments[:len(b.segments)], b.segments) {
		return segments[len(b.segments):], true
	}
	return segments, false
}

// parse reads a path that a caller gives in a body, with the base path or without it.
func (b basePath) parse(encoded string) (object.Path, error) {
	segments, err := object.SplitPath(encoded)
	if err != nil {
		return nil, err
	}
	segments, _ = b.strip(segments)
	return object.PathOf(segments)
}
