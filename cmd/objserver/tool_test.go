package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"testing"

	"objserver/internal/mongotest"
)

// needTool skips the test if a program is missing, or fails it under CI=true.
func needTool(t *testing.T, name string) {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil && mongotest.Required() {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
}

// runTool runs a program in a folder, with some more variables, and returns all that it printed.
func runTool(t *testing.T, dir string, variables []string, name string, arguments ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), name, arguments...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), variables...)
	dieWithTest(cmd)
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", name, strings.Join(arguments, " "), err, output)
	}
	return string(output)
}

// newToken signs in as admin.
func (p *process) newToken() string {
	p.t.Helper()
	var signedIn struct{ Token string }
	body := p.expect(200, "", "POST", "/@login", `{"user": "admin", "password": "`+password+`"}`).body
	if err := json.Unmarshal([]byte(body), &signedIn); err != nil {
		p.t.Fatal(err)
	}
	return signedIn.Token
}
