package main

import (
	"encoding/json"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// occupy listens on a free port of the loopback address.
func occupy(t *testing.T) net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	return listener
}

func freeAddress(t *testing.T) string {
	listener := occupy(t)
	defer listener.Close()
	return listener.Addr().String()
}

func TestVariablesStandForFlags(t *testing.T) {
	t.Parallel()
	p := start(t, "OBJSERVER_DEMO=true", "OBJSERVER_BASE_PATH=/variable", "--base-path=/flag/",
		"OBJSERVER_CORS_ORIGIN=https://a.example,https://b.example")
	for origin, want := range map[string]string{"https://b.example": "https://b.example", "https://c.example": ""} {
		got := p.expect(200, "", "GET", "/europe", "", "Origin", origin)
		wantText(t, got.body, `"_path":"/flag/europe"`)
		if allowed := got.header.Get("Access-Control-Allow-Origin"); allowed != want {
			t.Errorf("%s: the origin allowed is %q, want %q", origin, allowed, want)
		}
	}
	if _, err := os.Stat(filepath.Join(p.cmd.Dir, "objserver-data")); err != nil {
		t.Errorf("the default data folder: %v", err)
	}
	p.url = strings.TrimSuffix(p.url, "/flag")
	p.expect(404, "", "GET", "/europe", "")
}

func TestMetricsHaveAnOpenPortOfTheirOwn(t *testing.T) {
	t.Parallel()
	address := freeAddress(t)
	p := start(t, chosen, "--metrics-listen", address)
	p.expect(201, password, "PUT", "/private", "{}")
	p.expect(401, "", "GET", "/@metrics", "")
	p.url = "http://" + address
	metrics := p.expect(200, "", "GET", "/metrics", "").body
	wantText(t, metrics, `method="PUT"`, "commits")
	wantNoText(t, metrics, "private")
	p.expect(404, password, "GET", "/private", "")
}

func TestTheLogIsJSONWithRequestIDs(t *testing.T) {
	t.Parallel()
	p := start(t, chosen)
	id := p.expect(201, password, "PUT", "/a", `{"secret": "`+password+`"}`).header.Get("X-Request-Id")
	p.stop()
	wantNoText(t, p.output("stderr"), password)
	statuses := map[string]int{}
	for text := range strings.Lines(p.output("stderr")) {
		var line struct {
			ID     string `json:"request_id"`
			Status int
		}
		if err := json.Unmarshal([]byte(text), &line); err != nil {
			t.Errorf("%s: %v", text, err)
		}
		statuses[line.ID] = line.Status
	}
	if id == "" || statuses[id] != 201 {
		t.Errorf("no line for the request %q in:\n%s", id, p.output("stderr"))
	}
}
