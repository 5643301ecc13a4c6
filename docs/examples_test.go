// Package docs runs the examples in the manual.
//
// Each page gets a new demo server on each store, and its console blocks run in
// order. A command starts with "$ " and goes on in lines that start with "> ". It
// runs in sh, with $URL and admin's $PASSWORD set. The lines after it are its whole
// output, in which "…" stands for any text and a line may break anywhere.
package docs

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"objserver/internal/mongotest"
	"objserver/internal/store/storetest"
)

func TestMain(m *testing.M) { mongotest.Main(m) }

func TestExamples(t *testing.T) {
	for _, program := range []string{"sh", "curl"} {
		if _, err := exec.LookPath(program); err != nil && !mongotest.Required() {
			t.Skip(err)
		}
	}
	pages, _ := filepath.Glob("*.md")
	if len(pages) == 0 {
		t.Fatal("there are no pages")
	}
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		if examples := parseExamples(string(text)); len(examples) > 0 {
			t.Run(page, func(t *testing.T) {
				t.Parallel()
				storetest.EachQuick(t, func(t *testing.T, b storetest.Backend) { runExamples(t, page, examples, serveDemo(t, b)) })
			})
		}
	}
}

func runExamples(t *testing.T, page string, examples []example, url string) {
	dir := t.TempDir()
	for _, e := range examples {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", e.command)
		// No proxy and no .curlrc of the developer's may come between.
		cmd.Dir, cmd.Env = dir, []string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "CURL_HOME=" + dir, "URL=" + url, "PASSWORD=" + password}
		if output, err := cmd.Output(); err != nil || !e.shows(string(output)) {
			t.Errorf("%s:%d: %s\n got: %s (%v)\nwant: %s", page, e.line, e.command, output, err, strings.Join(e.output, "\n"))
		}
	}
}

// example is a command and the output that the page shows for it.
type example struct {
	line    int
	command string
	output  []string
}

func parseExamples(markdown string) (examples []example) {
	inBlock := false
	for i, line := range strings.Split(markdown, "\n") {
		switch last := len(examples) - 1; {
		case strings.HasPrefix(line, "```"):
			inBlock = line == "```console"
		case !inBlock:
		case strings.HasPrefix(line, "$ ") || last < 0:
			examples = append(examples, example{line: i + 1, command: strings.TrimPrefix(line, "$ ")})
		case strings.HasPrefix(line, "> ") && examples[last].output == nil:
			examples[last].command += "\n" + line[len("> "):]
		default:
			examples[last].output = append(examples[last].output, line)
		}
	}
	return examples
}

func (e example) shows(output string) bool {
	lines := make([]string, len(e.output))
	for i, line := range e.output {
		lines[i] = strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(line)), "…", ".*")
	}
	return regexp.MustCompile(`(?s)^\s*` + strings.Join(lines, `\s*`) + `\s*$`).MatchString(output)
}

func TestShownOutputIsHeldToTheRealOne(t *testing.T) {
	examples := parseExamples("```sh\n$ ignored\n```\n```console\n$ one \\\n> two\n{\"a\":1,…\n \"z\":[2]}\n$ silent\n```\n")
	if len(examples) != 2 || examples[0].command != "one \\\ntwo" || examples[1].shows("noise") || !examples[1].shows("") {
		t.Fatalf("parsed %+v", examples)
	}
	for output, want := range map[string]bool{
		`{"a":1,"b":0,"z":[2]}`: true, `{"a":1,"z":[2]}` + "\n": true,
		`{"a":12,"z":[2]}`: false, `{"a":1,"z":2}`: false, `{"a":1,"z":[2]} more`: false, ``: false,
	} {
		if examples[0].shows(output) != want {
			t.Errorf("%s: want %v", output, want)
		}
	}
}
