package publish

import (
	"mime"
	"strconv"
	"strings"
)

const mediaHTML = "text/html"

// wants returns how much the Accept header wants the first of some media ranges
// that it names, from 0 to 1.
func (r *request) wants(ranges ...string) float64 {
	for _, media := range ranges {
		if quality, named := r.quality(media); named {
			return quality
		}
	}
	return 0
}

func (r *request) quality(media string) (quality float64, named bool) {
	for _, line := range r.header.Values("Accept") {
		for item := range strings.SplitSeq(line, ",") {
			if name, params, err := mime.ParseMediaType(item); err == nil && name == media {
				if quality, err := strconv.ParseFloat(params["q"], 64); err == nil {
					return quality, true
				}
				return 1, true
			}
		}
	}
	return 0, false
}

// prefersHTML lets JSON win a tie only if it is named, rather than taken as anything else would be.
func (r *request) prefersHTML() bool {
	html := r.wants(mediaHTML, "text/*")
	return html > r.wants(mediaJSON) && html >= r.wants(mediaJSON, "application/*", "*/*")
}

// asksForJSON reports whether the caller wants an object rather than its bytes or its page.
func (r *request) asksForJSON() bool {
	_, narrows := r.params.Get("fields")
	_, expands := r.params.Get("expand")
	return narrows || expands || r.wants(mediaJSON) > 0 && !r.prefersHTML()
}
