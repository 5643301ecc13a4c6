package main

import (
	"os/exec"
	"strings"
	"testing"
)

// passwd runs the command with some input, and returns all that it says.
func passwd(t *testing.T, code int, input string, args ...string) string {
	t.Helper()
	path, err := binary()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), path, append([]string{"passwd"}, args...)...)
	cmd.Dir, cmd.Env, cmd.Stdin = t.TempDir(), []string{}, strings.NewReader(input)
	said, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != code || strings.Count(string(said), "\n") != 1 {
		t.Fatalf("passwd %v: %v, want one line and the code %d: %s", args, err, code, said)
	}
	return string(said)
}

func TestPasswdLetsTheOperatorBackIn(t *testing.T) {
	onEachStore(t, func(t *testing.T, store string) {
		embedded := strings.HasPrefix(store, "--data")
		wantText(t, passwd(t, 1, "new one\n", "admin", store), "there is no ")
		p := start(t, store, chosen)
		signedIn := p.expect(200, "", "POST", "/@login", `{"user": "admin", "password": "`+password+`"}`)
		cookie, _, _ := strings.Cut(signedIn.header.Get("Set-Cookie"), ";")
		p.expect(200, "", "GET", "/@me", "", "Cookie", cookie)
		if embedded {
			wantText(t, passwd(t, 1, "new one\n", "admin", store), "in use")
			p.stop()
		}
		wantText(t, passwd(t, 1, "new one\n", "nobody", store), `no user "nobody"`)
		wantText(t, passwd(t, 1, "\n", "admin", store), "no password")
		wantNoText(t, passwd(t, 0, "new one\r\n", "admin", store), "new one")
		if embedded {
			p = start(t, store, chosen)
		}
		p.expect(401, password, "GET", "/", "")
		p.expect(401, "", "GET", "/@me", "", "Cookie", cookie)
		p.expect(200, "new one", "GET", "/", "")
	})
}
