package faults

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"objserver/internal/store/storetest"
)

// wire is a request that its client sends, and whose answer it reads, at its own pace.
type wire struct{ net.Conn }

func (s *server) begin(method, path string, length int) wire {
	s.t.Helper()
	connection, err := net.Dial("tcp", *s.address.Load())
	must(s.t, err)
	s.t.Cleanup(func() { _ = connection.Close() })
	must(s.t, connection.SetDeadline(time.Now().Add(patience)))
	_, err = fmt.Fprintf(connection, "%s %s HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer %s\r\nContent-Length: %d\r\n\r\n", method, path, s.token, length)
	must(s.t, err)
	return wire{connection}
}

// status waits for an answer, and reads no more than the start of it.
func (w wire) status() string {
	start := make([]byte, len("HTTP/1.1 200"))
	_, _ = io.ReadFull(w, start)
	return string(start[len(start)-3:])
}

func (w wire) answer() answer { return answerOf(http.ReadResponse(bufio.NewReader(w), nil)) }

// Ten times the bytes that the server takes at once are all under way before any body is whole.
func TestTenTimesTheBodies(t *testing.T) {
	const senders = 320
	body := []byte(`{"n": 1}` + strings.Repeat(" ", 4<<20))
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		s := startServer(t, b.Location)
		s.watchMemory()
		wires := make([]wire, senders)
		for i := range wires {
			wires[i] = s.begin("POST", "/", len(body))
			_, err := wires[i].Write(body[:len(body)-1])
			must(t, err)
		}
		s.expect(201, put("/small", `{}`))
		stored, refused := 1, 0
		for _, w := range wires {
			_, _ = w.Write(body[len(body)-1:]) // on a slow machine, the first have been dropped
			switch got := w.answer(); {
			case got.ok():
				stored++
			case got.overloaded():
				refused++
			case !strings.Contains(got.body, "too slowly"):
				t.Fatal(got)
			}
		}
		var listing struct{ Total int }
		if s.expect(200, get("/@items")).decode(t, &listing); listing.Total != stored || refused < senders/2 {
			t.Errorf("%d were acknowledged, %d are stored, and %d were refused", stored, listing.Total, refused)
		}
		s.expect(201, put("/after", string(body)))
	})
}

// Of each kind there are more slow clients than the server has slots for reads, or for writes.
func TestSlowClientsHoldUpNobodyAndAreDropped(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		s := startServer(t, b.Location)
		s.watchMemory()
		s.expect(201, put("/large", `{"text": "`+strings.Repeat("x", 8<<20-100)+`"}`))
		var senders []wire
		for range 600 {
			senders = append(senders, s.begin("PUT", "/slow", 16<<20))
		}
		for range 150 {
			s.begin("PUT", "/upload/@file", 1<<30)
			if status := s.begin("GET", "/large/@changes", 0).status(); status != "200" {
				t.Fatalf("a listener got %s", status)
			}
		}
		for readers := 1; s.begin("GET", "/large", 0).status() != "503"; readers++ {
			if readers > 200 {
				t.Fatal("the server holds any number of answers that nobody reads")
			}
		}
		s.expect(201, put("/small", `{}`))
		s.expect(201, put("/middling", `{"text": "`+strings.Repeat("x", 1<<20)+`"}`))
		s.expect(201, put("/file/@file", "bytes"))
		s.expect(200, get("/small"))
		if got := s.expect(200, request{method: "PATCH", path: "/middling", body: `{"n": 1}`}); len(got.body) < 1<<20 {
			t.Errorf("the answer to a commit is %v", got)
		}
		for range 150 {
			s.begin("PUT", "/upload/@file", 1<<30)
		}
		eventually(t, "uploads to be refused", func() bool { return s.send(put("/file/@file", "bytes")).overloaded() })
		s.expect(200, put("/small", `{"n": 1}`))

		for _, sender := range senders {
			if got := sender.answer(); got.status != 400 || !strings.Contains(got.body, "too slowly") {
				t.Fatalf("a sender that stands still got %v", got)
			}
		}
		eventually(t, "a reader to be dropped", func() bool {
			time.Sleep(time.Second / 2)
			return s.send(get("/large")).ok()
		})
	})
}
