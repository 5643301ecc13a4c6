package apitest

import (
	"fmt"
	"strings"
	"time"

	"objserver/internal/object"
	"objserver/internal/store/storetest"
	"objserver/internal/tree"
)

// FormType is the media type of what [Form] returns.
const FormType = "multipart/form-data; boundary=BOUNDARY"

// FilePart returns a part of a form. Its name is sent as it is.
func FilePart(name, contentType, content string) string {
	return fmt.Sprintf("Content-Disposition: form-data; name=\"file\"; filename=\"%s\"\r\nContent-Type: %s\r\n\r\n%s", name, contentType, content)
}

// Form returns a multipart body of parts, each with its headers.
func Form(parts ...string) string {
	return "--BOUNDARY\r\n" + strings.Join(parts, "\r\n--BOUNDARY\r\n") + "\r\n--BOUNDARY--\r\n"
}

// PostForm posts a multipart body of parts.
func (c *Client) PostForm(target string, parts ...string) *Answer {
	c.t.Helper()
	return c.With("Content-Type", FormType).Post(target, Form(parts...))
}

// Sends checks the status, and that the body is just these bytes.
func (a *Answer) Sends(status int, want string) *Answer {
	a.t.Helper()
	if a.Is(status).Body != want {
		a.failf("want the %d bytes %q", len(want), shorten(want))
	}
	return a
}

// Address returns the host and port, for a test that needs a connection of its own.
func (s *Server) Address() string { return s.web.Listener.Addr().String() }

// Backend returns where the server's data is.
func (s *Server) Backend() storetest.Backend { return s.backend }

// Blobs returns the ids of all the bytes in the store, whether a file has them or not.
func (s *Server) Blobs() (ids []object.ID) {
	s.tb.Helper()
	err := s.store.Blobs().Each(s.tb.Context(), time.Now().Add(time.Hour), func(id object.ID) error {
		ids = append(ids, id)
		return nil
	})
	if err != nil {
		s.tb.Fatalf("listing the blobs: %v", err)
	}
	return ids
}

// Sweep deletes the bytes that no file has, as the server would at a later time.
func (s *Server) Sweep(later time.Duration) {
	s.tb.Helper()
	if err := s.tree.SweepBlobs(s.tb.Context(), time.Now().Add(later-tree.BlobGrace)); err != nil {
		s.tb.Fatalf("sweeping: %v", err)
	}
}
