package main

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestAddressAndCredentials(t *testing.T) {
	for address, want := range map[string]client{
		"http://127.0.0.1:8080":             {"http://127.0.0.1:8080", "", "admin", "variable"},
		"https://ann:p%40ss@127.0.0.1/api/": {"https://127.0.0.1", "/api", "ann", "p@ss"},
	} {
		if got, err := newClient(address, "variable"); err != nil || *got != want {
			t.Errorf("%s: got %v, %v, want %v", address, got, err, want)
		}
	}
}

func TestMistakesAreExplained(t *testing.T) {
	answering := func(status int) string {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) }))
		t.Cleanup(server.Close)
		return server.URL
	}
	refusing, foreign := answering(http.StatusUnauthorized), answering(http.StatusNotFound)
	stopped := httptest.NewServer(http.NotFoundHandler())
	stopped.Close()

	for _, c := range []struct{ address, password, want string }{
		{"admin:secret@127.0.0.1", "", "--url must look like"},
		{refusing, "", "no password: set OBJSERVER_ADMIN_PASSWORD"},
		{refusing, "secret", "refused the password of admin"},
		{foreign, "secret", "check --url"},
		{strings.Replace(stopped.URL, "//", "//admin:secret@", 1), "", "start a server with"},
	} {
		err := run(t.Context(), c.address, c.password, io.Discard)
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: got %v, want %q and no password", c.address, err, c.want)
		}
	}
}
