package main

import (
	"strings"
	"testing"

	"objserver/internal/mongotest"
)

// wantRefusal checks that the start fails with one line, and uses up no password.
func (p *process) wantRefusal(parts ...string) {
	p.t.Helper()
	p.wantExit(1)
	said := p.output("stdout") + p.output("stderr")
	if !strings.HasPrefix(said, "objserver: ") || strings.Count(said, "\n") != 1 {
		p.t.Errorf("want one line, got:\n%s", said)
	}
	wantText(p.t, said, parts...)
	wantNoText(p.t, said, "s3cret")
}

func TestABadStartSaysWhatToDo(t *testing.T) {
	t.Parallel()
	taken, closed, busy := occupy(t).Addr().String(), freeAddress(t), t.TempDir()
	start(t, "--data", busy)
	for setting, parts := range map[string][]string{
		"--port=1":                                     {"unknown flag", "serve --help"},
		"OBJSERVER_DEMO=perhaps":                       {"OBJSERVER_DEMO", "true or false"},
		"--log-level=loud":                             {"choose info"},
		"--listen=8080":                                {"such as 127.0.0.1:8080"},
		"--listen=":                                    {"such as 127.0.0.1:8080"},
		"--listen=" + taken:                            {taken + " is in use", "--listen"},
		"--metrics-listen=" + taken:                    {taken + " is in use", "--metrics-listen"},
		"--data=" + busy:                               {busy + " is in use", "--data"},
		"--data=stdout":                                {"choose another with --data"},
		"--base-path=/@api":                            {"base path", "like /api"},
		"--cors-origin=app.example":                    {"origin", "like https://"},
		"--types=missing":                              {"missing is not a folder"},
		typesFlag(t, "{\n\"title\": 'x'}"):             {"Note.json", "line 2, column 10"},
		typesFlag(t, `{"contain": []}`):                {"Note.json", "/contain: unknown key"},
		"--mongo-uri=" + closed:                        {"write it as mongodb://"},
		"--mongo-uri=mongodb://ann:s3cret/shop":        {"write it as mongodb://"},
		"--mongo-uri=mongodb://ann:s3cret%@" + closed:  {"percent-encoded"},
		"--mongo-uri=mongodb://ann:p@s3cret@" + closed: {"percent-encoded"},
		"--mongo-uri=mongodb://ann:s3cret@" + closed:   {"cannot connect to MongoDB at " + closed, "refused", "--mongo-uri"},
	} {
		launch(t, setting).wantRefusal(parts...)
	}
}

func TestAStandaloneMongoDBIsRefused(t *testing.T) {
	t.Parallel()
	launch(t, "OBJSERVER_MONGO_URI="+mongotest.Standalone(t)).wantRefusal("standalone", "--replSet", "rs.initiate()")
}
