package publish

import (
	"io"
	"mime"
	"net/http"
	"time"

	"objserver/internal/object"
	"objserver/internal/tree"
)

// filePolicy keeps an uploaded page or SVG from running script, or acting as the signed-in user.
const filePolicy = "sandbox"

// idlePatience is how long a transfer may stand still.
const idlePatience = time.Minute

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
		content, err := c.Tree.Open(r.Context(), file)
		if err != nil {
			return err
		}
		defer content.Close()
		answer.writeHeaders(w)
		out, in := &downloadWriter{ResponseWriter: w}, &watchedReader{ReadSeeker: content}
		if http.ServeContent(out, r, "", time.Time{}, in); out.unsatisfiable {
			return object.Errorf(object.OutOfRange, "range_not_satisfiable", "the range is malformed, or is not within the file's %d bytes", file.Size)
		}
		return in.err
	}
	return answer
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
	err error
}

func (r *watchedReader) Read(into []byte) (int, error) {
	n, err := r.ReadSeeker.Read(into)
	if err != nil && err != io.EOF {
		r.err = err
	}
	return n, err
}
