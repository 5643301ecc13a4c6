package publish

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"mime"
	"net/http"
	"strings"
	"sync"
	"time"

	"objserver/internal/object"
)

const (
	maxBodyBytes = 16 << 20
	maxListed    = 10_000 // requests in a batch, or objects in an array
	bodyPatience = 5 * time.Minute

	mediaJSON       = "application/json"
	mediaMergePatch = "application/merge-patch+json"
	mediaJSONPatch  = "application/json-patch+json"
	mediaForm       = "application/x-www-form-urlencoded" // what curl -d says
)

// readBody reads the whole body, so that no transaction waits for a client. It
// is parsed only when a view asks, after the caller is known.
func (r *request) readBody(w http.ResponseWriter, from *http.Request) error {
	if from.ContentLength == 0 || r.isRead() {
		return nil
	}
	tooLarge := object.Exceeds("the body is past the limit of %d MiB of JSON", maxBodyBytes>>20)
	if from.ContentLength > maxBodyBytes {
		return tooLarge
	}
	connection := http.NewResponseController(w)
	_ = connection.SetReadDeadline(time.Now().Add(bodyPatience)) // not every writer has a connection
	var data bytes.Buffer
	_, err := data.ReadFrom(http.MaxBytesReader(w, from.Body, maxBodyBytes))
	if _, past := errors.AsType[*http.MaxBytesError](err); past {
		return tooLarge
	} else if err != nil {
		return object.BadRequest("the body broke off").Because(err)
	}
	_ = connection.SetReadDeadline(time.Time{})
	if data.Len() > 0 {
		r.content = sync.OnceValue(func() [sha256.Size]byte { return sha256.Sum256(data.Bytes()) })
		r.body = sync.OnceValues(func() (any, error) { return object.ParseJSON(data.Bytes()) })
	}
	return nil
}

func (r *request) mediaType() string {
	given := r.header.Get("Content-Type")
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
