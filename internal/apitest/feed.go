package apitest

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"strings"
	"time"

	"objserver/internal/publish"
)

const (
	mediaEvents = "text/event-stream"
	// streamPatience only bounds a test that has failed.
	streamPatience = time.Minute
)

func (s *Server) streamTimes() publish.StreamTimes {
	times := s.options.Streams
	times.Heartbeat = cmp.Or(times.Heartbeat, 20*time.Millisecond)
	return times
}

func (s *Server) narrow(connection net.Conn, state http.ConnState) {
	if tcp, ok := connection.(*net.TCPConn); ok && state == http.StateNew && s.options.Streams.Patience != 0 {
		_ = tcp.SetWriteBuffer(4096) // the connection may have closed already
	}
}

func readUntilQuiet(stream io.Reader) (text []byte, err error) {
	for lines := bufio.NewReader(stream); !bytes.HasSuffix(text, []byte(": heartbeat\n")) && err == nil; {
		var line []byte
		line, err = lines.ReadBytes('\n')
		text = append(text, line...)
	}
	if errors.Is(err, io.EOF) {
		return text, nil
	}
	return text, err
}

// Stream is an open stream of events, for one goroutine. It stays open until it
// is closed or the server stops.
type Stream struct {
	// Head is the answer, without a body.
	Head *Answer

	body  io.ReadCloser
	lines *bufio.Reader
}

// Follow opens a @changes view, and returns when its headers have arrived.
func (c *Client) Follow(target string) *Stream {
	c.t.Helper()
	s := &Stream{Head: &Answer{t: c.t, request: "GET " + target}, body: http.NoBody}
	if response, err := c.send(http.MethodGet, escapeUnsafe(target), ""); err != nil { //nolint:bodyclose // Close does
		s.Head.abandon("%v", err)
	} else {
		s.Head.Status, s.Head.Header, s.body = response.StatusCode, response.Header, response.Body
		c.checked(http.MethodGet, target, "", s.Head.Is(http.StatusOK).HasHeader("Content-Type", mediaEvents))
	}
	s.lines = bufio.NewReader(s.body)
	return s
}

// Close hangs up.
func (s *Stream) Close() { _ = s.body.Close() }

// Read returns the next whole event, unchecked, or io.EOF if the server has ended the stream.
func (s *Stream) Read() (id, data string, err error) {
	defer time.AfterFunc(streamPatience, s.Close).Stop()
	for {
		line, err := s.lines.ReadString('\n')
		switch field, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), ": "); {
		case err != nil:
			return "", "", err
		case field == "id":
			id = value
		case field == "data":
			data = value
		case line == "\n" && data != "":
			return id, data, nil
		}
	}
}

// Next returns the data of the next event, having checked it against the OpenAPI description.
func (s *Stream) Next() *Answer {
	s.Head.t.Helper()
	id, data, err := s.Read()
	event := &Answer{Status: s.Head.Status, Body: data, t: s.Head.t, request: "an event of " + s.Head.request, abandoned: s.Head.abandoned}
	if err == nil {
		err = checkEvent(data)
	}
	if err != nil {
		event.abandon("want an event: %v", err)
	} else if event.Text("transaction") != id {
		event.failf("want the transaction to be the event's id, %s", id)
	}
	return event
}

func checkEvent(data string) error {
	var event any
	doc, err := description()
	if err = cmp.Or(err, json.Unmarshal([]byte(data), &event)); err != nil {
		return err
	}
	return doc.Components.Schemas["Transaction"].Value.VisitJSON(event)
}

// Tells checks that the next event is that of a write, and returns its data.
func (s *Stream) Tells(write *Answer) *Answer {
	s.Head.t.Helper()
	event := s.Next()
	if want := write.Header.Get("Transaction-Id"); event.Text("transaction") != want {
		event.failf("want the transaction %q, of %s", want, write.request)
	}
	return event
}

// Ends checks that the server ends the stream, with no further event.
func (s *Stream) Ends() {
	s.Head.t.Helper()
	if _, data, err := s.Read(); !errors.Is(err, io.EOF) {
		s.Head.failf("want the stream to end, not %s (%v)", shorten(data), err)
	}
}

// Pack gives up the past and the answers that a server which keeps so much would at a later time.
func (s *Server) Pack(keep, later time.Duration) {
	s.tb.Helper()
	if err := s.tree.Pack(s.tb.Context(), keep, time.Now().Add(later)); err != nil {
		s.tb.Fatalf("packing: %v", err)
	}
}
