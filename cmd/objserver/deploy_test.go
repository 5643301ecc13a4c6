package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"objserver/internal/store"
)

// named returns what a pattern's last group matches in some of the project's files, each of which must have a match.
func named(t *testing.T, pattern string, paths ...string) (names []string) {
	t.Helper()
	for _, path := range paths {
		text, err := os.ReadFile(filepath.Join("..", "..", path))
		succeed(t, err)
		matches := regexp.MustCompile(pattern).FindAllStringSubmatch(strings.ReplaceAll(string(text), `\"`, `"`), -1)
		if len(matches) == 0 {
			t.Errorf("nothing like %s in %s", pattern, path)
		}
		for _, match := range matches {
			names = append(names, match[len(match)-1])
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func TestAlertsAndDashboardNameWhatTheServerCounts(t *testing.T) {
	t.Parallel()
	files := []string{"deploy/prometheus/alerts.yml", "deploy/grafana/objserver.json"}
	p := start(t, chosen)
	views := strings.Split(strings.Join(named(t, `view[=!~]+"([^"]+)"`, files...), "|"), "|")
	for _, view := range views {
		for _, method := range []string{"HEAD", "POST"} { // each view has one of them
			_, err := send(password, method, p.url+"/"+strings.TrimPrefix(view, "object"), "")
			succeed(t, err)
		}
	}
	metrics := p.expect(200, password, "GET", "/@metrics", "").body
	for _, view := range views {
		wantText(t, metrics, `view="`+view+`"`)
	}
	for _, name := range named(t, `\b((?:objserver|process|go)_\w+)`, files...) {
		if !regexp.MustCompile(`(?m)^` + name + `[ {]`).MatchString(metrics) {
			t.Errorf("there is no metric %s", name)
		}
	}
	for _, label := range named(t, `(\w+)(?:=~?|!=|!~)"`, files...) {
		if label != "job" && label != "instance" { // which Prometheus adds
			wantText(t, metrics, label+`="`)
		}
	}
}

func TestDeploymentsSetOnlyVariablesThatExist(t *testing.T) {
	known := []string{adminPasswordVariable}
	serveCommand().Flags().VisitAll(func(flag *pflag.Flag) { known = append(known, variableOf(flag.Name)) })
	for _, name := range named(t, `OBJSERVER_\w+`, "Dockerfile", "docker-compose.yml",
		"deploy/systemd/objserver.service", "deploy/systemd/objserver.env", "deploy/kubernetes/deployment.yaml") {
		if !slices.Contains(known, name) {
			t.Errorf("no flag has the variable %s", name)
		}
	}
}

func TestTheImageIsBuiltWithTheModulesGo(t *testing.T) {
	image, module := named(t, `golang:(\S+)`, "Dockerfile"), named(t, `(?m)^go (\d+\.\d+)`, "go.mod")
	if !slices.Equal(image, module) {
		t.Errorf("the Dockerfile has Go %v, and go.mod %v", image, module)
	}
}

func TestTheArchivesHoldThePicturesOfTheManual(t *testing.T) {
	packed := strings.Split(strings.Join(named(t, `cp docs/\*\.\{(.+)\}`, "deploy/dist.sh"), ","), ",")
	for _, kind := range named(t, `!\[.*\]\(\S+\.(\w+)\)`, "README.md", "docs/admin.md") {
		if !slices.Contains(packed, kind) {
			t.Errorf("dist.sh packs no docs/*.%s", kind)
		}
	}
}

func TestHealthFindsTheServerByItsFlags(t *testing.T) {
	t.Parallel()
	p := start(t, "--base-path=/api")
	address := "--listen=" + strings.TrimSuffix(strings.TrimPrefix(p.url, "http://"), "/api")
	for _, host := range []string{"127.0.0.1", "0.0.0.0", ""} {
		wantText(t, runOnce(t, 0, "health", strings.Replace(address, "127.0.0.1", host, 1), "--base-path=/api"), "is ready")
	}
	wantText(t, runOnce(t, 1, "health", address), "answers 404")
	wantText(t, runOnce(t, 1, "health", "--listen=8080"), "such as 127.0.0.1:8080")
	wantText(t, runOnce(t, 1, "health", "--listen="+freeAddress(t)), "does not answer")
}

func TestVersionNamesTheBuild(t *testing.T) {
	t.Parallel()
	said := runOnce(t, 0, "version")
	want := fmt.Sprintf(`^objserver \S+, store format %d, go.+ %s/%s\n$`, store.Format, runtime.GOOS, runtime.GOARCH)
	if !regexp.MustCompile(want).MatchString(said) {
		t.Errorf("got %q, want %s", said, want)
	}
	wantText(t, runOnce(t, 0, "--version"), said)
}
