package wheel_test

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"objserver/internal/wheel"
)

const (
	member = "sample/bin/greet"
	script = "#!/bin/sh\necho hello\n"
)

// fakePip empties the cache, and puts a shell script on PATH in place of python3.
func fakePip(t *testing.T, body string) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in for pip is a shell script")
	}
	dir := t.TempDir()
	t.Setenv("HOME", dir)
	t.Setenv("XDG_CACHE_HOME", dir)
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	text := "#!/bin/sh\nwhile [ \"$1\" != --dest ]; do shift; done\ndest=$2\n" + body + "\n"
	if err := os.WriteFile(filepath.Join(dir, "python3"), []byte(text), 0o755); err != nil {
		t.Fatal(err)
	}
}

// publish makes a wheel that the fake pip serves.
func publish(t *testing.T) wheel.Wheel {
	t.Helper()
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	file, _ := archive.Create(member)
	fmt.Fprint(file, script)
	archive.Close()

	source := filepath.Join(t.TempDir(), "sample-1.0-py3-none-any.whl")
	if err := os.WriteFile(source, content.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
	fakePip(t, fmt.Sprintf(`cp '%s' "$dest"`, source))
	return wheel.Wheel{Project: "sample", Version: "1.0", SHA256: fmt.Sprintf("%x", sha256.Sum256(content.Bytes()))}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one saying %q", err, text)
	}
}

func TestCachedWheelNeedsNoPip(t *testing.T) {
	sample := publish(t)
	if _, err := sample.Fetch(t.Context()); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", "")
	if got, err := sample.ReadFile(t.Context(), member); err != nil || string(got) != script {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestDamagedWheelIsFetchedAgain(t *testing.T) {
	sample := publish(t)
	file, err := sample.Fetch(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(file, 10); err != nil {
		t.Fatal(err)
	}
	if got, err := sample.ReadFile(t.Context(), member); err != nil || string(got) != script {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestManyMayUnpackAtOnce(t *testing.T) {
	sample := publish(t)
	var callers sync.WaitGroup
	for range 8 {
		callers.Go(func() {
			program, err := sample.Executable(t.Context(), member)
			if err != nil {
				t.Error(err)
				return
			}
			if got, err := exec.Command(program).Output(); err != nil || string(got) != "hello\n" {
				t.Errorf("got %q, %v", got, err)
			}
		})
	}
	callers.Wait()
}

func TestWrongHashIsRefused(t *testing.T) {
	sample := publish(t)
	sample.SHA256 = strings.Repeat("0", 64)
	_, err := sample.Executable(t.Context(), member)
	wantError(t, err, "not the pinned 0000")
}

func TestMissingMemberIsNamed(t *testing.T) {
	_, err := publish(t).ReadFile(t.Context(), "sample/absent")
	wantError(t, err, "sample/absent")
}

func TestPipFailuresAreExplained(t *testing.T) {
	sample := publish(t)

	fakePip(t, "echo noise; echo 'ERROR: No matching distribution' >&2; exit 1")
	_, err := sample.Fetch(t.Context())
	wantError(t, err, "sample==1.0 from PyPI: pip: exit status 1: ERROR: No matching distribution")

	t.Setenv("PATH", "")
	_, err = sample.Fetch(t.Context())
	wantError(t, err, "python3 with pip is needed")
}
