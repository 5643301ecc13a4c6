package publish_test

import (
	"bufio"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/connstring"

	"objserver/internal/apitest"
	"objserver/internal/object"
)

// The stories of TestFiles that need a connection of their own.

const expectContinue = "Expect: 100-continue"

// wire is one connection, on which a test writes HTTP by hand.
type wire struct {
	*net.TCPConn
	t       *testing.T
	answers *bufio.Reader
}

func dialWire(t *testing.T, s *apitest.Server) wire {
	t.Helper()
	conn, err := net.Dial("tcp", s.Address())
	if err != nil {
		t.Fatal(err)
	}
	_ = conn.SetDeadline(time.Now().Add(2 * time.Minute))
	return wire{conn.(*net.TCPConn), t, bufio.NewReader(conn)}
}

// begin sends a request's head, as admin unless a header says otherwise.
func (w wire) begin(request string, length int, headers ...string) wire {
	headers = append(headers, "Authorization: Basic "+base64.StdEncoding.EncodeToString([]byte("admin:"+apitest.Password)))
	if length >= 0 {
		headers = append(headers, fmt.Sprint("Content-Length: ", length))
	}
	return w.send(request + " HTTP/1.1\r\nHost: test\r\n" + strings.Join(headers, "\r\n") + "\r\n\r\n")
}

func (w wire) send(text string) wire {
	if _, err := io.WriteString(w, text); err != nil {
		w.t.Errorf("sending: %v", err)
	}
	return w
}

func (w wire) receive() (status int, body string, err error) {
	answer, err := http.ReadResponse(w.answers, nil)
	if err != nil {
		return 0, "", err
	}
	defer answer.Body.Close()
	text, err := io.ReadAll(answer.Body)
	return answer.StatusCode, string(text), err
}

func (w wire) want(status int) string {
	w.t.Helper()
	got, body, err := w.receive()
	if got != status || err != nil {
		w.t.Errorf("got %d %.300s, %v; want %d", got, body, err, status)
	}
	return body
}

// severalSteps is content that takes MongoDB more than one command.
func severalSteps() string { return strings.Repeat("0123456789a", 200_000) }

func brokenUploads(t *testing.T, s *apitest.Server) {
	s.Put("/broken/old/@file?parents=true", "whole").Is(201)
	content := severalSteps()
	form := apitest.Form(apitest.FilePart("a", "text/plain", "complete"), apitest.FilePart("b", "text/plain", content))
	for _, row := range []struct {
		request, header, sent string
		length                int
	}{
		{"PUT /broken/old/@file", "Content-Type: text/plain", content, len(content) + 1},
		{"PUT /broken/old/@file", "Accept: */*", "short", 100},
		{"PUT /broken/new/@file", "Transfer-Encoding: chunked", "5\r\nfirst\r\n", -1},
		{"POST /broken", "Content-Type: " + apitest.FormType, form[:len(form)-100], len(form)},
	} {
		wantNewBlobs(t, s, 0, func() {
			w := dialWire(t, s).begin(row.request, row.length, row.header).send(row.sent)
			defer w.Close()
			_ = w.CloseWrite() // the answer shows that the server is done
			w.want(400)
		})
	}
	s.Get("/broken/@items").Lists("old")
	s.Get("/broken/old").Sends(200, "whole")
}

func uploadsThatLoseARace(t *testing.T, s *apitest.Server) {
	tag := s.Put("/raced/@file", "old").Is(201).ETag()
	wantNewBlobs(t, s, 0, func() {
		w := dialWire(t, s).begin("PUT /raced/@file", 3, "If-Match: "+tag, expectContinue)
		defer w.Close()
		w.want(100)
		s.Patch("/raced", `{"note": "an upload under way holds up no writer"}`).Is(200)
		w.send("new").want(412)
	})
	s.Get("/raced").Sends(200, "old")
}

func refusalsComeBeforeTheBytes(t *testing.T, s *apitest.Server) {
	s.Put("/early/@file", "old").Is(201)
	for _, row := range []struct {
		request, header string
		length, status  int
	}{
		{"PUT /early/@file", "Authorization: Basic YTpi", 1 << 30, 401},
		{"PUT /nowhere/a/@file", "Accept: */*", 1 << 30, 404},
		{"PUT /early/@file", "If-None-Match: *", 1 << 30, 412},
		{"PUT /early/@file", "Accept: */*", 5<<30 + 1, 413},
		{"PUT /early/@file", "Content-Encoding: gzip", 1 << 30, 415},
		{"PUT /@file", "Accept: */*", 1 << 30, 422},
		{"POST /nowhere", "Content-Type: " + apitest.FormType, 1 << 30, 404},
		{"POST /early", "Content-Type: " + apitest.FormType, 1 << 30, 422},
	} {
		w := dialWire(t, s).begin(row.request, row.length, row.header, expectContinue)
		w.want(row.status)
		w.Close()
	}
}

func connectionsOutliveTransfers(t *testing.T, s *apitest.Server) {
	w, content, form := dialWire(t, s), severalSteps(), apitest.Form(apitest.FilePart("posted", "text/plain", "x"))
	defer w.Close()
	w.begin("PUT /alive/@file", len(content)).send(content).want(201)
	if w.begin("GET /alive", 0).want(200) != content {
		t.Error("the bytes came back changed")
	}
	if w.begin("GET /alive", 0, "Range: bytes=261000-2100000").want(206) != content[261000:2100001] {
		t.Error("a range across chunks has the wrong bytes")
	}
	w.begin("GET /alive", 0, "Range: bytes=9000000-").want(416)
	w.begin("POST /", len(form), "Content-Type: "+apitest.FormType).send(form).want(201)
	w.begin("PUT /alive/@file", -1, "Transfer-Encoding: chunked").send("1\r\na\r\n1\r\nb\r\n0\r\n\r\n").want(200)
	w.begin("PUT /nowhere/a/@file", 1).send("x").want(404)
	if got := w.begin("GET /alive", 0).want(200); got != "ab" {
		t.Errorf("got %q, want the two chunks", got)
	}
}

func damagedBytes(t *testing.T, s *apitest.Server) {
	for _, chunk := range []int{3, 8} {
		before := s.Blobs()
		s.Put("/damaged/@file", severalSteps()).Is(201)
		blob := slices.DeleteFunc(s.Blobs(), func(id object.ID) bool { return slices.Contains(before, id) })[0]
		if err := loseChunk(t, s, blob, chunk); err != nil {
			t.Fatal(err)
		}
		w := dialWire(t, s).begin("GET /damaged", 0)
		if status, body, err := w.receive(); status != 500 && !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("without chunk %d: got %d with %d bytes, %v; want a 500 or a body that ends early", chunk, status, len(body), err)
		}
		w.Close()
		s.Delete("/damaged").Is(204)
	}
}

// loseChunk removes 255 KiB of a blob behind the store's back or, from a file on disk, all from there on.
func loseChunk(t *testing.T, s *apitest.Server, blob object.ID, n int) error {
	location, name := s.Backend().Location, blob.String()
	if !s.Backend().Shared {
		return os.Truncate(filepath.Join(location, "files", name[22:], name), int64(n)*255<<10)
	}
	uri, errURI := connstring.Parse(location)
	client, err := mongo.Connect(options.Client().ApplyURI(location))
	if err := errors.Join(errURI, err); err != nil {
		return err
	}
	_, err = client.Database(uri.Database).Collection("fs.chunks").DeleteOne(t.Context(), bson.M{"files_id": bson.ObjectID(blob), "n": n})
	return errors.Join(err, client.Disconnect(t.Context()))
}
