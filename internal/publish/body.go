package publish

import (
	"crypto/sha256"
	"errors"
	"io"
	"mime"
	"net/http"
	"os"
	"strings"
	"sync"

	"objserver/internal/object"
)

const (
	maxBodyBytes = 16 << 20
	maxListed    = 10_000 // requests in a batch, or objects in an array

	mediaJSON       = "application/json"
	mediaMergePatch = "application/merge-patch+json"
	mediaJSONPatch  = "application/json-patch+json"
	mediaForm       = "application/x-www-form-urlencoded" // what curl -d says
)

// readBody reads the whole body, so that no transaction waits for a client. It
// is parsed only when a view asks, after the caller is known. Unless it fails,
// the caller must give what is [metered] of the result back to the meter of bodies.
func (c *call) readBody() ([]byte, error) {
	size := c.http.ContentLength
	switch {
	case size == 0 || c.isRead():
		return nil, nil
	case size > maxBodyBytes:
		return nil, errBodyTooLarge()
	case size < 0:
		size = maxBodyBytes
	}
	body := paced(c.writer, http.MaxBytesReader(c.writer, c.http.Body, maxBodyBytes))
	data, err := readMetered(body, int(size), c.admission.bodies)
	switch _, past := errors.AsType[*http.MaxBytesError](err); {
	case past:
		return nil, errBodyTooLarge()
	case object.Is(err, object.Unavailable):
		_, _ = io.Copy(io.Discard, body) // many clients read no answer until they have sent it all
		return nil, err
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, object.BadRequest("the body came too slowly; the limits are %v for each %d KiB and %v in all", stepPatience, stepBytes>>10, bodyPatience)
	case err != nil:
		return nil, object.BadRequest("the body broke off").Because(err)
	case len(data) > 0:
		c.content = sync.OnceValue(func() [sha256.Size]byte { return sha256.Sum256(data) })
		c.body = sync.OnceValues(func() (any, error) { return object.ParseJSON(data) })
	}
	return data, nil
}

func errBodyTooLarge() error {
	return object.Exceeds("the body is past the limit of %d MiB of JSON", maxBodyBytes>>20)
}

// readMetered reads up to size bytes. Memory is taken as they arrive, and not as they are announced.
func readMetered(from io.Reader, size int, held *meter) (data []byte, err error) {
	for err == nil {
		if len(data) == cap(data) {
			room := max(2*len(data), 4<<10)
			if room >= size {
				room = max(size, len(data)) + 1 // one more, to see the end
			}
			if room > smallBytes {
				if err = held.take(room - metered(data)); err != nil {
					break
				}
			}
			data = append(make([]byte, 0, room), data...)
		}
		var n int
		n, err = from.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
	}
	if !errors.Is(err, io.EOF) {
		held.give(metered(data))
		return nil, err
	}
	return data, nil
}

// metered returns how many bytes of a body's buffer count against the meter.
func metered(data []byte) int {
	if cap(data) <= smallBytes {
		return 0
	}
	return cap(data)
}

func (r *request) mediaType() string {
	given := r.header.Get("Content-Type")
	if given == mediaJSON {
		return given
	}
	if media, _, err := mime.ParseMediaType(given); err == nil {
		return media
	}
	return given
}

// json returns the body, which must be plain JSON or of the one other media type, if that is given.
func (r *request) json(other string) (any, error) {
	media := r.mediaType()
	isPatch := media == mediaMergePatch || media == mediaJSONPatch
	isJSON := media == "" || media == mediaJSON || media == mediaForm || strings.HasSuffix(media, "+json") && !isPatch
	switch err := r.checkEncoding(); {
	case !isJSON && media != other:
		return nil, object.Errorf(object.Unsupported, "unsupported_media_type", "the body must be %s here, not %s", mediaJSON, object.Quote(media))
	case err != nil:
		return nil, err
	case r.body == nil:
		return nil, object.Errorf(object.Malformed, "invalid_json", "the body is empty; send JSON, such as {}")
	}
	return r.body()
}

func (r *request) checkEncoding() error {
	if encoding := r.header.Get("Content-Encoding"); encoding != "" && encoding != "identity" {
		return object.Errorf(object.Unsupported, "unsupported_media_type", "the body must not be encoded with %s", object.Quote(encoding))
	}
	return nil
}

// doc returns a body that must be a JSON object.
func (r *request) doc(other string) (object.Doc, error) {
	value, err := r.json(other)
	if err != nil {
		return nil, err
	}
	return asDoc(value, "the body")
}

func asDoc(value any, what string) (object.Doc, error) {
	doc, ok := value.(object.Doc)
	if !ok {
		return nil, object.BadRequest("%s must be a JSON object, not %s", what, object.KindOf(value))
	}
	return doc, nil
}

// checkKeys refuses a key that a body has no use for.
func checkKeys(doc object.Doc, known ...string) error {
	if unknown := doc.Without(known...); len(unknown) > 0 {
		return object.BadRequest("unknown key %s; expected %s", object.Quote(unknown[0].Key), strings.Join(known, ", "))
	}
	return nil
}

// optionalText returns the string at a key, and whether the key has a value.
func optionalText(doc object.Doc, key string) (text string, given bool, err error) {
	value, _ := doc.Get(key)
	if text, given = value.(string); !given && value != nil {
		err = object.BadRequest("%s must be a string, not %s", key, object.KindOf(value))
	}
	return text, given, err
}
