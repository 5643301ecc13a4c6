package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func TestTheFirstPasswordIsRandomAndShownOnce(t *testing.T) {
	onEachStore(t, func(t *testing.T, store string) {
		shown := regexp.MustCompile(`Password: (\S{16,})\n`)
		first := start(t, store)
		random := first.printed(shown)
		first.expect(200, random, "GET", "/", "")
		first.expect(401, "admin", "GET", "/", "")
		first.expect(401, "", "GET", "/", "")
		first.stop()
		wantNoText(t, first.output("stderr"), random)
		wantNoText(t, start(t).printed(shown), random)

		second := start(t, store, chosen)
		wantNoText(t, second.output("stdout"), "Password:")
		second.expect(401, password, "GET", "/", "")
		second.expect(200, random, "GET", "/", "")
	})
}

func TestTheDemoIsAddedOnce(t *testing.T) {
	onEachStore(t, func(t *testing.T, store string) {
		first := start(t, store, chosen, "--demo")
		wantNoText(t, first.output("stdout"), password)
		first.expect(200, "", "GET", "/europe/pro/roger/manual", "")
		first.expect(401, "", "DELETE", "/asia/cs/max/paper", "")
		first.expect(204, password, "DELETE", "/asia/cs/max/paper", "")
		first.stop()

		second := start(t, store, "--demo")
		second.expect(200, "", "GET", "/europe/pro/roger", "")
		second.expect(404, password, "GET", "/asia/cs/max/paper", "")
	})
}

func TestTheDemoLeavesAStoreWithDataPrivate(t *testing.T) {
	onEachStore(t, func(t *testing.T, store string) {
		first := start(t, store, chosen)
		first.expect(201, password, "PUT", "/mine", "{}")
		first.stop()

		second := start(t, store, "--demo")
		wantText(t, second.output("stdout"), "--demo adds nothing")
		second.expect(401, "", "GET", "/mine", "")
		second.expect(404, password, "GET", "/europe", "")
	})
}

func TestThePrintedCurlLineWorks(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("curl"); err != nil {
		t.Skip(err)
	}
	for flag, want := range map[string]string{"--demo": `"_path":"/api/europe/pro/roger"`, "--demo=false": `"items":[]`} {
		line := start(t, chosen, flag, "--base-path=/api").printed(regexp.MustCompile(`Try: (.*)`))
		line = strings.Replace(line, "-u admin", "-u admin:"+password, 1) // curl would ask for it
		output, err := exec.Command("sh", "-c", line+" --noproxy '*'").Output()
		if err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		wantText(t, string(output), want)
	}
}

// typesFlag names a new folder that defines the type Note.
func typesFlag(t *testing.T, definition string) string {
	folder := t.TempDir()
	for name, text := range map[string]string{"Note.json": definition, "README.md": "Our types", "._Note.json": "\x00"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return "--types=" + folder
}

func TestTypesAreAppliedAtStart(t *testing.T) {
	onEachStore(t, func(t *testing.T, store string) {
		types := typesFlag(t, `{"schema": {"required": ["text"]}}`)
		first := start(t, store, chosen, types)
		first.expect(422, password, "PUT", "/a", `{"_type": "Note"}`)
		before := transactionOf(t, first.expect(201, password, "PUT", "/a", `{"_type": "Note", "text": "x"}`))
		first.stop()

		second := start(t, store, types)
		if after := transactionOf(t, second.expect(201, password, "PUT", "/b", "{}")); after != before+1 {
			t.Errorf("the same types again took the log from %d to %d", before, after-1)
		}
		second.stop()

		launch(t, store, typesFlag(t, `{"schema": {"required": ["title"]}}`)).wantRefusal("Note.json", "/a", "title")
		start(t, store).expect(201, password, "PUT", "/c", `{"_type": "Note", "text": "x"}`)
	})
}

func transactionOf(t *testing.T, a answer) int {
	t.Helper()
	number, err := strconv.Atoi(a.header.Get("Transaction-Id"))
	if err != nil {
		t.Fatal(err)
	}
	return number
}
