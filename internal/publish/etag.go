package publish

import (
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"objserver/internal/object"
	"objserver/internal/tree"
)

// An ETag is "ID-VERSION-DIGEST". The digest of the body makes it differ whenever
// the answer does, which is what a read compares. A write compares only the rest,
// so the tag of any representation of an object will do for it.

// headerETag is spelled as net/http would make it.
const headerETag = "Etag"

func appendVersion(tag []byte, node *tree.Node) []byte {
	id := node.ID()
	return append(strconv.AppendInt(append(hex.AppendEncode(tag, id[:]), '-'), node.Version(), 10), '-')
}

func versionTag(node *tree.Node) string { return string(appendVersion([]byte{'"'}, node)) }

// tagged gives an answer its ETag. The node is nil for what is not an object.
func (r *response) tagged(node *tree.Node) *response {
	tag := append(make([]byte, 0, 64), '"')
	if node != nil {
		tag = appendVersion(tag, node)
	}
	digest := sha256.Sum256(r.body)
	return r.with(headerETag, string(append(hex.AppendEncode(tag, digest[:8]), '"')))
}

// tagsIn returns the entity tags of a header, or nil if it is absent.
func (r *request) tagsIn(header string) []string {
	var tags []string
	for _, line := range r.header.Values(header) {
		for tag := range strings.SplitSeq(line, ",") {
			tags = append(tags, strings.TrimSpace(tag))
		}
	}
	return tags
}

// evaluate checks the two preconditions, given a test for a tag of what is there,
// or nil if there is nothing. A weak tag counts for If-None-Match only.
func (r *request) evaluate(isCurrent func(tag string) bool) (ifMatch, ifNoneMatch bool) {
	matches := func(tag string) bool { return isCurrent != nil && (tag == "*" || isCurrent(tag)) }
	wanted := r.tagsIn("If-Match")
	return wanted == nil || slices.ContainsFunc(wanted, matches),
		!slices.ContainsFunc(r.tagsIn("If-None-Match"), func(tag string) bool { return matches(strings.TrimPrefix(tag, "W/")) })
}

// checkTags refuses a write whose preconditions do not hold.
func (r *request) checkTags(isCurrent func(tag string) bool) error {
	switch ifMatch, ifNoneMatch := r.evaluate(isCurrent); {
	case !ifMatch:
		return errIfMatch()
	case !ifNoneMatch:
		return object.Errorf(object.Precondition, "precondition_failed", "If-None-Match does not hold: it is there already")
	}
	return nil
}

func errIfMatch() error {
	return object.Errorf(object.Precondition, "precondition_failed", "If-Match does not hold: it has changed or gone, or the ETag lacks its quotes")
}

// precondition is the request's [tree.Precondition].
func (r *request) precondition(current *tree.Node) error {
	if current == nil {
		return r.checkTags(nil)
	}
	return r.checkTags(func(tag string) bool { return strings.HasPrefix(tag, versionTag(current)) })
}

// conditional applies the preconditions of a read to its answer.
func (r *request) conditional(answer *response) (*response, error) {
	etag := answer.header.Get(headerETag)
	if etag == "" {
		return answer, nil
	}
	switch ifMatch, ifNoneMatch := r.evaluate(func(tag string) bool { return tag == etag }); {
	case !ifMatch:
		return nil, errIfMatch()
	case !ifNoneMatch:
		unchanged := empty(http.StatusNotModified).with(headerETag, etag)
		if vary := answer.header.Get("Vary"); vary != "" {
			unchanged.with("Vary", vary)
		}
		return unchanged, nil
	}
	return answer, nil
}
