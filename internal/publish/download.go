package publish

import (
	"errors"
	"io"
	"mime"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"objserver/internal/object"
	"objserver/internal/tree"
)

// filePolicy keeps an uploaded page or SVG from running script, or acting as the signed-in user.
const filePolicy = "sandbox"

// idlePatience is how long a transfer may stand still.
const idlePatience = time.Minute

// maxRanges bounds the parts of one answer, each of which is a query of the store.
const maxRanges = 64

// lastNone finds a range of the last 0 bytes.
var lastNone = regexp.MustCompile(`([=,])\s*-0+\b`)

func (c *call) getFile() (*response, error) {
	node, err := c.session.Get(c.path)
	if err != nil {
		return nil, err
	}
	file := c.session.FileOf(node)
	if file == nil {
		return nil, object.Errorf(object.NotFound, "not_found", "%s is not a file", c.path)
	}
	return c.download(node, file), nil
}

func (c *call) download(node *tree.Node, file *tree.File) *response {
	answer := empty(http.StatusOK).with("Content-Type", file.ContentType).with("Content-Security-Policy", filePolicy).
		with("Content-Disposition", mime.FormatMediaType("inline", map[string]string{"filename": string(node.Name())})).
		with("ETag", versionTag(node)+object.Clip(file.SHA256, 16)+`"`)
	answer.stream = func(w http.ResponseWriter, r *http.Request) error {
		if file.Size > smallBytes {
			if err := c.admission.downloads.enter(r.Context(), 1); err != nil {
				return err
			}
			defer c.admission.downloads.leave(1)
		}
		content, err := c.Tree.Open(r.Context(), file)
		if err != nil {
			return err
		}
		defer content.Close()
		answer.writeHeaders(w)
		out, in := &downloadWriter{ResponseWriter: w}, &watchedReader{ReadSeeker: content}
		if http.ServeContent(out, withUsableRange(r, file.Size), "", time.Time{}, in); out.unsatisfiable {
			w.Header().Del("Content-Disposition") // or the problem would be saved as the file
			return object.Errorf(object.OutOfRange, "range_not_satisfiable", "the range is malformed, or is not within the file's %d bytes", file.Size)
		}
		if failure := in.err.Load(); failure != nil {
			return *failure
		}
		return nil
	}
	return answer
}

// withUsableRange mends the ranges that http.ServeContent gets wrong. It refuses
// units that must be ignored, and answers a range of no bytes with one that ends before it starts.
func withUsableRange(r *http.Request, size int64) *http.Request {
	ranges := strings.ToLower(r.Header.Get("Range"))
	if ranges == "" {
		return r
	}
	r = r.Clone(r.Context())
	if size == 0 || !strings.HasPrefix(ranges, "bytes=") || strings.Count(ranges, ",") >= maxRanges {
		r.Header.Del("Range")
	} else {
		r.Header.Set("Range", lastNone.ReplaceAllString(ranges, "${1}"+strconv.FormatInt(size, 10)+"-"))
	}
	return r
}

// downloadWriter drops a client that stops reading, and leaves a bad range to be answered as a problem.
type downloadWriter struct {
	http.ResponseWriter
	unsatisfiable bool
}

func (w *downloadWriter) WriteHeader(status int) {
	if w.unsatisfiable = status == http.StatusRequestedRangeNotSatisfiable; !w.unsatisfiable {
		w.ResponseWriter.WriteHeader(status)
	}
}

func (w *downloadWriter) Write(part []byte) (int, error) {
	if w.unsatisfiable {
		return len(part), nil
	}
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(idlePatience)) // not every writer has a connection
	return w.ResponseWriter.Write(part)
}

// watchedReader keeps the error that http.ServeContent drops.
type watchedReader struct {
	io.ReadSeeker
	err atomic.Pointer[error] // several ranges are read by a goroutine that may outlast the answer
}

func (r *watchedReader) Read(into []byte) (int, error) {
	n, err := r.ReadSeeker.Read(into)
	if err != nil && !errors.Is(err, io.EOF) {
		r.err.Store(new(err))
	}
	return n, err
}
