package publish

import (
	"fmt"
	"regexp"
	"strings"
)

// MapTiles is where the admin UI's map gets its pictures. The zero value is nowhere.
type MapTiles struct {
	template, origin, credit string
}

// tileOrigin takes only what a Content-Security-Policy can name, and nothing that would add to one.
var tileOrigin = regexp.MustCompile(`^(https?://[A-Za-z0-9.-]+(?::\d+)?)/`)

// ParseMapTiles reads a URL template, which may be empty.
func ParseMapTiles(template, credit string) (MapTiles, error) {
	if template == "" {
		return MapTiles{}, nil
	}
	const example = "https://tiles.example.com/{z}/{x}/{y}.png"
	match := tileOrigin.FindStringSubmatch(template)
	if match == nil {
		return MapTiles{}, fmt.Errorf("%q does not start with a scheme and one host; write it like %s", template, example)
	}
	for _, part := range []string{"{z}", "{x}", "{y}"} {
		if !strings.Contains(template, part) {
			return MapTiles{}, fmt.Errorf("%q lacks %s; write it like %s", template, part, example)
		}
	}
	return MapTiles{template: template, origin: match[1], credit: credit}, nil
}
