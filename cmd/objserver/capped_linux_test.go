package main

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"objserver/internal/mongotest"
	"objserver/internal/store/storetest"
)

// capped is a server that the kernel ends if it takes more memory than it is allowed.
type capped struct {
	*process
	token string
}

// onEachStoreCapped takes the stores in turn, as these tests would slow each other down.
func onEachStoreCapped(t *testing.T, mebibytes uint64, test func(t *testing.T, c capped)) {
	for _, name := range []string{"bolt", "mongo"} {
		t.Run(name, func(t *testing.T) {
			test(t, startCapped(t, mebibytes, storeFlag(storetest.New(t, name))))
		})
	}
}

// onEachLargeStore gives MongoDB a disk, and a cache that holds the largest transaction.
func onEachLargeStore(t *testing.T, mebibytes uint64, test func(t *testing.T, c capped)) {
	t.Run("bolt", func(t *testing.T) { test(t, startCapped(t, mebibytes, "--data="+t.TempDir())) })
	t.Run("mongo", func(t *testing.T) { test(t, startCapped(t, mebibytes, "--mongo-uri="+mongotest.OnDisk(t, 4))) })
}

// startCapped caps all the memory that the server can write to, which leaves out the embedded store's map.
func startCapped(t *testing.T, mebibytes uint64, store string) capped {
	p := start(t, chosen, "--log-level=warn", "--cache=32MiB", store)
	if err := unix.Prlimit(p.cmd.Process.Pid, unix.RLIMIT_DATA, &unix.Rlimit{Cur: mebibytes << 20, Max: mebibytes << 20}, nil); err != nil {
		t.Fatal(err)
	}
	return capped{p, p.newToken()}
}

// cpuTime is how long the server has worked. Unlike the clock, it does not depend on what else the machine does.
func (c capped) cpuTime() time.Duration {
	const userField, tick = 11, 10 * time.Millisecond
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", c.cmd.Process.Pid))
	fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	var user, system time.Duration
	if _, err := fmt.Sscan(strings.Join(fields[userField:], " "), &user, &system); err != nil {
		c.t.Fatal(err)
	}
	return (user + system) * tick
}

// payload is a body with the length that is announced for it. With -1, it is sent in chunks.
type payload struct {
	io.Reader
	length int64
}

func announced(text string) payload { return payload{strings.NewReader(text), int64(len(text))} }

func (p payload) chunked() payload { return payload{p.Reader, -1} }

// Like curl, it sends a body only once the server asks for it.
var politeClient = &http.Client{Timeout: 10 * time.Minute, Transport: &http.Transport{ExpectContinueTimeout: patience}}

// fetchInto sends a request such as "PUT /a", wants a status, and copies out the answer's body.
func (c capped) fetchInto(into io.Writer, status int, line string, body payload) {
	c.t.Helper()
	method, path, _ := strings.Cut(line, " ")
	out, err := http.NewRequestWithContext(c.t.Context(), method, c.url+path, body.Reader)
	if err != nil {
		c.t.Fatal(err)
	}
	out.Header.Set("Authorization", "Bearer "+c.token)
	if out.ContentLength = body.length; body.length != 0 {
		out.Header.Set("Expect", "100-continue")
	}
	began, worked := time.Now(), c.cpuTime()
	response, err := politeClient.Do(out)
	if err != nil {
		c.t.Fatalf("%.80s: %v\n%.2000s", line, err, c.output("stderr"))
	}
	defer response.Body.Close()
	if response.StatusCode != status {
		text, _ := io.ReadAll(response.Body)
		c.t.Fatalf("%.80s: got %d %.500s, want %d\n%.2000s", line, response.StatusCode, text, status, c.output("stderr"))
	}
	if _, err := io.Copy(into, response.Body); err != nil {
		c.t.Fatalf("%.80s: %v", line, err)
	}
	if worked = c.cpuTime() - worked; worked > 200*time.Millisecond {
		c.t.Logf("%.80s: %d after %v, with %v of the server's work", line, status, time.Since(began).Round(time.Millisecond), worked)
	}
}

func (c capped) answers(status int, line string, body payload) string {
	c.t.Helper()
	var text strings.Builder
	c.fetchInto(&text, status, line, body)
	return text.String()
}

// refuses wants a 413 that names the limit, comes after little work and leaves no commit.
func (c capped) refuses(limit, line string, body payload) {
	c.t.Helper()
	c.refusesWithin(5*time.Second, limit, line, body)
}

func (c capped) refusesWithin(work time.Duration, limit, line string, body payload) {
	c.t.Helper()
	const lastCommit = "GET /@transactions?size=1"
	before, worked := c.answers(200, lastCommit, payload{}), c.cpuTime()
	wantText(c.t, c.answers(413, line, body), `"limit_exceeded"`, "limit of "+limit)
	if worked = c.cpuTime() - worked; worked > work {
		c.t.Errorf("%.80s was refused only after %v of work", line, worked)
	}
	if c.answers(200, lastCommit, payload{}) != before {
		c.t.Errorf("%.80s was refused, yet something was committed", line)
	}
}

func (c capped) wantTotal(total int, search string) {
	c.t.Helper()
	wantText(c.t, c.answers(200, "GET "+search, payload{}), fmt.Sprintf(`"total":%d,`, total))
}
