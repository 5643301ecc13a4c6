package main

import (
	"bufio"
	"encoding/base64"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func TestSIGTERMLetsARequestFinish(t *testing.T) {
	onEachStore(t, func(t *testing.T, store string) {
		p := start(t, store, chosen)
		address := strings.TrimPrefix(p.url, "http://")
		connection, err := net.Dial("tcp", address)
		if err != nil {
			t.Fatal(err)
		}
		defer connection.Close()
		_ = connection.SetDeadline(time.Now().Add(patience))
		answers := bufio.NewReader(connection)
		fmt.Fprintf(connection, "PUT /late HTTP/1.1\r\nHost: %s\r\nAuthorization: Basic %s\r\nContent-Length: 2\r\nExpect: 100-continue\r\n\r\n",
			address, base64.StdEncoding.EncodeToString([]byte("admin:"+password)))
		wantStatus(t, answers, http.StatusContinue) // so the handler is under way

		p.terminate()
		eventually(t, func() bool {
			_, err := send("", "GET", p.url+"/@health", "")
			return err != nil
		})
		fmt.Fprint(connection, "{}")
		wantStatus(t, answers, http.StatusCreated)
		p.wantExit(0)
		start(t, store).expect(200, password, "GET", "/late", "")
	})
}

func wantStatus(t *testing.T, answers *bufio.Reader, status int) {
	t.Helper()
	response, err := http.ReadResponse(answers, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if response.StatusCode != status {
		t.Fatalf("got %s, want %d", response.Status, status)
	}
}

func TestAcknowledgedWritesSurviveKill(t *testing.T) {
	onEachStore(t, func(t *testing.T, store string) {
		const enough = 40
		p := start(t, store, chosen)
		// MongoDB keeps a dead process's transaction, and so the head, for a minute or more.
		midway := strings.HasPrefix(store, "--data")
		var acknowledged sync.Map
		var sent atomic.Int64
		var writers sync.WaitGroup
		for range 4 {
			writers.Go(func() {
				for n := sent.Add(1); midway || n <= enough; n = sent.Add(1) {
					path := fmt.Sprintf("/n%d", n)
					if got, err := send(password, "PUT", p.url+path, "{}"); err != nil {
						return
					} else if got.status == http.StatusCreated {
						acknowledged.Store(path, got.body)
					} else {
						t.Errorf("%s: got %d %s", path, got.status, got.body)
					}
				}
			})
		}
		if eventually(t, func() bool { return sent.Load() > enough }); !midway {
			writers.Wait()
		}
		p.kill()
		writers.Wait()

		p = start(t, store)
		for path, body := range acknowledged.Range {
			wantText(t, p.expect(200, password, "GET", path.(string), "").body, body.(string))
		}
		p.expect(201, password, "PUT", "/afterwards", "{}")
	})
}
