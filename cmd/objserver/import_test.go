package main

import (
	"bytes"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"objserver/internal/object"
	"objserver/internal/transfer/ingest"
)

// runImport runs the command with some input and variables, and returns all that it says.
func runImport(t *testing.T, code int, input string, variables []string, args ...string) string {
	t.Helper()
	path, err := binary()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), path, append([]string{"import"}, args...)...)
	cmd.Env, cmd.Stdin = append([]string{}, variables...), strings.NewReader(input)
	said, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != code {
		t.Fatalf("import %v: %v, want the code %d: %s", args, err, code, said)
	}
	return string(said)
}

func TestImportCommand(t *testing.T) {
	onEachStore(t, func(t *testing.T, store string) {
		p := start(t, store, chosen)
		signedIn := strings.Replace(p.url, "://", "://admin:"+password+"@", 1)
		p.expect(201, password, "PUT", "/@types/Item", `{"schema": {"properties": {"n": {"type": "integer"}, "day": {"format": "date"}}}, "contains": ["*"]}`)
		p.expect(201, password, "PUT", "/a%20b", `{}`)
		file := filepath.Join(t.TempDir(), "items.csv")
		if err := os.WriteFile(file, []byte("key;n\nx;1\ny;2\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		wantText(t, runImport(t, 1, "", nil, file, p.url), "401", tokenVariable)
		wantText(t, runImport(t, 0, "", nil, file, signedIn+"/a%20b", "--name", "key", "--dry-run"), "2 created", "nothing was changed")
		wantText(t, runImport(t, 0, "", nil, file, signedIn+"/a%20b/?name=key"), "2 created, 0 updated\n")

		answer, _ := object.ParseJSON([]byte(p.expect(201, password, "POST", "/@tokens", `{"name": "script"}`).body))
		token := []string{tokenVariable + "=" + object.At[string](answer.(object.Doc), "token")}
		wantText(t, runImport(t, 0, `{"_name": "x", "n": 5}`, token, "-", p.url+"/a%20b", "--mode=upsert"), "0 created, 1 updated")
		wantText(t, p.expect(200, password, "GET", "/a%20b/x", "").body, `"key":"x","n":5`)
		wantText(t, runImport(t, 1, "n\n1\nx\n2\ny", token, "-", p.url, "--type=Item"), "row 3, column \"n\": \"x\" is not a number\nrow 5,", "422")
		wantText(t, runImport(t, 1, "day\n3/4/2024", token, "-", p.url, "--type=Item"), "--dates")

		// Past the limit of objects. The fault is in the second part, so that the test stores little.
		many := "Title\nn\n" + strings.Repeat("1\n", 100_001)
		wantText(t, runImport(t, 1, many[:2*partRows+20]+"x\n"+many[2*partRows+20:], token, "-", p.url, "--type=Item", "--header=2", "--dry-run"),
			"part 1 of 6 (rows 3 to 20002): 20000 created", `row 20009, column "n"`, "part 2 of 6 (rows 20003 to 40002)", "nothing was changed")
		wantText(t, runImport(t, 0, many, token, "-", p.url, "--header=2", "--from-part=6"), "part 6 of 6 (row 100003): 1 created")

		t.Run("nested parts", func(t *testing.T) { importsNestedParts(t, p, signedIn) })
	})
}

func TestImportListsSkippedRows(t *testing.T) {
	t.Parallel()
	address := start(t, chosen).signedURL()
	const file, skipped = "Stock list\nitem,n,price\nnut,1,2\nbolt,3,4\n", "row 1 skipped as a title: \"Stock list\"\n"
	for flag, want := range map[string]string{
		"--mode=create": skipped + "2 created, 0 updated\n",
		"--from-part=1": skipped + "part 1 of 1 (rows 3 to 4): 2 created, 0 updated\n2 created, 0 updated\n",
		"--header=2":    "2 created, 0 updated\n",
	} {
		if got := runImport(t, 0, file, nil, "-", address, flag); got != want {
			t.Errorf("%s: got %q, want %q", flag, got, want)
		}
	}
}

func importsNestedParts(t *testing.T, p *process, address string) {
	p.expect(201, password, "PUT", "/log", `{"_type": "Storage"}`)
	target, _ := parseRemote(address + "/log")
	var said bytes.Buffer
	job := importJob{target: target, params: url.Values{}, out: &said, faults: &said}
	job.data = []byte("_id,_pid,_type,zip,n\ntop,,,,\na,top,,8001,\nb,top,,8002,\nc,top,,007,\nd,top,Item,,x\n")
	file, err := job.read()
	if err != nil {
		t.Fatal(err)
	}
	err = job.sendParts(t.Context(), file, ingest.Size{Rows: 2, Bytes: partBytes})
	wantText(t, fmt.Sprint(said.String(), err), "part 1 of 3 (row 2): 1 created", "part 2 of 3 (rows 3 to 4): 2 created", `row 6, column "n"`,
		"part 3 of 3 (rows 5 to 6): the server answered 422", "parts 1 to 2 went in; go on with --from-part 3")
	wantText(t, p.expect(200, password, "GET", "/log/@search?depth=2&where.zip=8002", "").body, `"total":1`, `/b","zip":"8002"`)
}
