package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"objserver/internal/store/storetest"
)

var (
	schemathesisFiles = filepath.Join("testdata", "schemathesis")
	succeeded         = regexp.MustCompile(`objserver_requests_total\{.*status="2.*`)
)

func TestSchemathesisFindsNoFaultAndNoUndocumentedAnswer(t *testing.T) {
	t.Parallel()
	python := installSchemathesis(t)
	effort := []string{"--phases=fuzzing", "--max-examples=2"}
	if *soak {
		effort = []string{"--phases=examples,coverage,fuzzing", "--max-examples=50"}
	}
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		p := start(t, chosen, "--demo", "--log-level=warn", storeFlag(b))
		p.expect(201, password, "PUT", "/scratch", `{"name": {"first": "A"}, "age": 1.5, "skills": [{"n": 1}]}`)
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS(schemathesisFiles)); err != nil {
			t.Fatal(err)
		}
		token, ownSeed := p.newToken(), *seed*2
		if b.Shared { // each store gets other requests
			ownSeed++
		}
		variables := []string{"OBJSERVER_TOKEN=" + token, chosen, "no_proxy=127.0.0.1"}
		arguments := []string{"-m", "schemathesis.cli", "--no-color", "run", p.url + "/@openapi.json", "--seed=" + strconv.FormatUint(ownSeed, 10)}
		t.Log(runTool(t, dir, variables, python, append(arguments, effort...)...))

		// Had it lost its token or its objects, or never reached them, it would have passed with little tried.
		p.expect(200, password, "GET", "/europe/pro/roger/manual/@json", "")
		p.expect(200, "", "GET", "/@me", "", "Authorization", "Bearer "+token)
		metrics := p.expect(200, password, "GET", "/@metrics", "").body
		if kinds := succeeded.FindAllString(metrics, -1); len(kinds) < 35 {
			t.Errorf("only %d kinds of request succeeded:\n%s", len(kinds), strings.Join(kinds, "\n"))
		}
	})
}

// installSchemathesis returns the Python of a virtual environment in the user's cache folder, which it fills if need be.
func installSchemathesis(t *testing.T) string {
	needTool(t, "python3")
	requirements := filepath.Join(schemathesisFiles, "requirements.txt")
	pins, errPins := os.ReadFile(requirements)
	cache, errCache := os.UserCacheDir()
	if err := errors.Join(errPins, errCache); err != nil {
		t.Fatal(err)
	}
	dir := filepath.Join(cache, "objserver", fmt.Sprintf("schemathesis-%.6x", sha256.Sum256(pins)))
	python, complete := filepath.Join(dir, "bin", "python"), filepath.Join(dir, "complete")
	if _, err := os.Stat(complete); err != nil {
		runTool(t, ".", nil, "python3", "-m", "venv", "--clear", "--without-pip", dir)
		runTool(t, ".", nil, "python3", "-m", "pip", "--python", python, "install", "--quiet", "--no-input", "--no-deps", "--only-binary=:all:", "-r", requirements)
		if err := os.WriteFile(complete, nil, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return python
}
