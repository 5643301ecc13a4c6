package publish

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"path"
	"strings"
	"time"

	"objserver/internal/object"
	"objserver/internal/store"
	"objserver/internal/tree"
)

const mediaMultipart = "multipart/form-data"

func (c *call) putFile() (*response, error) {
	parents, err := c.flag("parents")
	if err != nil {
		return nil, err
	}
	if c.http.ContentLength > store.MaxBlobBytes {
		return nil, tree.ErrFileTooLarge()
	}
	if c.header.Get("Content-Range") != "" { // or the rest of a resumed upload would replace the whole
		return nil, object.BadRequest("an upload cannot be resumed or partial; send the whole file, without Content-Range")
	}
	receive := func(uploads *tree.Uploads) error {
		name := ""
		if len(c.path) > 0 {
			name = string(c.path[len(c.path)-1])
		}
		return c.receive(uploads, name, c.header.Get("Content-Type"), c.bodyStream())
	}
	return c.upload(receive, func(s *tree.Session, uploads []*tree.Upload) ([]*tree.Node, *response, error) {
		node, created, err := s.PutFile(c.path, uploads[0], parents, c.precondition)
		if err != nil {
			return nil, nil, err
		}
		return []*tree.Node{node}, c.written(node, created), nil
	})
}

func (c *call) postFiles() (*response, error) {
	return c.upload(c.receiveParts, func(s *tree.Session, uploads []*tree.Upload) ([]*tree.Node, *response, error) {
		nodes, err := s.AddFiles(c.path, uploads, c.precondition)
		if err != nil {
			return nil, nil, err
		}
		answer := jsonResponse(http.StatusCreated, object.D("items", c.representAll(nodes)))
		if len(nodes) == 1 {
			answer.with("Location", c.base.url(nodes[0].Path()))
		}
		return nodes, answer, nil
	})
}

// linking gives uploads to files, and returns those with the answer.
type linking func(*tree.Session, []*tree.Upload) ([]*tree.Node, *response, error)

// upload stores a request's bytes outside any transaction, and then links them in one.
func (c *call) upload(receive func(*tree.Uploads) error, link linking) (*response, error) {
	// A request that is bound to fail is refused before its bytes are sent.
	err := c.Tree.DryRun(c.ctx, c.actor, func(s *tree.Session) error {
		if key := c.idempotencyKey(); key != "" { // a repeat is judged by its bytes
			if spent, err := s.Spent(key); spent || err != nil {
				return err
			}
		}
		_, _, err := link(s, []*tree.Upload{tree.Placeholder()})
		return err
	})
	if err != nil && !aboutContent(err) {
		return nil, err
	}
	uploads := c.Tree.NewUploads(c.dryRun)
	if err := receive(uploads); err != nil {
		uploads.Discard(c.ctx)
		return nil, err
	}
	var described []byte
	for _, upload := range uploads.All {
		described = fmt.Appendf(described, "%q %q %s ", upload.Name, upload.ContentType, upload.SHA256)
	}
	c.content = func() [sha256.Size]byte { return sha256.Sum256(described) }
	var files []*tree.Node
	answer, err := c.commit(func(s *tree.Session) (answer *response, err error) {
		files, answer, err = link(s, uploads.All)
		return answer, err
	})
	if err == nil && !answer.replayed() {
		uploads.Discard(c.ctx, files...)
	} else if !store.IsUnknownOutcome(err) {
		uploads.Discard(c.ctx)
	}
	return answer, err
}

// aboutContent reports whether a refusal of the placeholder might not hold for the real bytes.
func aboutContent(err error) bool {
	faults := object.AsError(err).Faults
	return len(faults) > 0 && faults[0].Pointer != "/_type" && faults[0].Pointer != "/_name"
}

// bodyStream returns the body, which ends in an error if the client stalls or breaks off.
func (c *call) bodyStream() io.Reader {
	connection := http.NewResponseController(c.writer)
	return readerFunc(func(into []byte) (int, error) {
		_ = connection.SetReadDeadline(time.Now().Add(idlePatience)) // not every writer has a connection
		n, err := c.http.Body.Read(into)
		if err == io.EOF {
			_ = connection.SetReadDeadline(time.Time{})
		}
		return n, err
	})
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(into []byte) (int, error) { return f(into) }

// receive stores one file. Where the caller names no media type, it goes by the name, then by the bytes.
func (c *call) receive(uploads *tree.Uploads, name, contentType string, content io.Reader) error {
	if err := c.checkEncoding(); err != nil {
		return err
	}
	var broke error
	buffered := bufio.NewReader(readerFunc(func(into []byte) (n int, err error) {
		if n, err = content.Read(into); err != nil && err != io.EOF {
			broke = err
		}
		return n, cmp.Or(broke, err)
	}))
	if contentType == "" || strings.HasPrefix(contentType, mediaForm) {
		start, _ := buffered.Peek(512)
		contentType = cmp.Or(mime.TypeByExtension(path.Ext(name)), http.DetectContentType(start))
	}
	err := uploads.Receive(c.ctx, name, contentType, buffered)
	if broke != nil {
		return object.BadRequest("the upload broke off; nothing was changed").Because(broke)
	}
	return err
}

func (c *call) receiveParts(uploads *tree.Uploads) error {
	_, params, _ := mime.ParseMediaType(c.header.Get("Content-Type"))
	// The reader takes an end between two parts for the form's own, so it is shown none.
	cutShort := readerFunc(func([]byte) (int, error) { return 0, io.ErrUnexpectedEOF })
	parts := multipart.NewReader(io.MultiReader(c.bodyStream(), strings.NewReader("\r\n"), cutShort), params["boundary"])
	for {
		part, err := parts.NextPart()
		switch {
		case err == io.EOF && len(uploads.All) == 0: // a wrapped EOF is a body that was cut short
			return object.BadRequest("the form holds no file; with curl, use -F file=@NAME")
		case err == io.EOF:
			_, _ = io.CopyN(io.Discard, c.bodyStream(), 1024) // to its end, where the deadline is lifted
			return nil
		case err != nil:
			return object.BadRequest("the multipart body is malformed: %s", object.Shorten(err.Error()))
		case len(uploads.All) == maxListed:
			return object.Exceeds("the form has more than the limit of 10,000 files")
		}
		if err := c.receivePart(uploads, part); err != nil {
			return err
		}
	}
}

func (c *call) receivePart(uploads *tree.Uploads, part *multipart.Part) error {
	_, params, _ := mime.ParseMediaType(part.Header.Get("Content-Disposition"))
	if name := params["filename"]; name != "" { // some clients send the whole path
		return c.receive(uploads, name[strings.LastIndexAny(name, `/\`)+1:], part.Header.Get("Content-Type"), part)
	}
	if _, err := io.CopyN(io.Discard, part, 1); errors.Is(err, io.EOF) {
		return nil // a form's input that was left empty
	}
	return object.BadRequest("the part %s has no file name, and a form can hold only files", object.Quote(part.FormName()))
}
