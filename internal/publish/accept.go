package publish

import (
	"mime"
	"strconv"
	"strings"
)

const mediaHTML = "text/html"

// wants returns how much the Accept header wants a media type that it names itself, from 0 to 1.
func (r *request) wants(media string) float64 {
	for _, line := range r.header.Values("Accept") {
		for item := range strings.SplitSeq(line, ",") {
			if named, params, err := mime.ParseMediaType(item); err == nil && named == media {
				if quality, err := strconv.ParseFloat(params["q"], 64); err == nil {
					return quality
				}
				return 1
			}
		}
	}
	return 0
}

func (r *request) prefersHTML() bool { return r.wants(mediaHTML) > r.wants(mediaJSON) }

// asksForJSON reports whether the caller wants an object rather than its bytes or its page.
func (r *request) asksForJSON() bool {
	_, narrows := r.params.Get("fields")
	_, expands := r.params.Get("expand")
	return narrows || expands || r.wants(mediaJSON) > 0 && !r.prefersHTML()
}
