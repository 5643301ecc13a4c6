package main

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func TestEveryCommandChoosesItsStoreAlike(t *testing.T) {
	t.Setenv("OBJSERVER_DATA", "set")
	t.Setenv("OBJSERVER_MONGO_URI", "mongodb://set")
	for _, name := range []string{"serve", "check", "passwd admin", "restore file", "migrate m01 source"} {
		for flags, want := range map[string]string{
			"":                            "mongodb://set",
			"--data=given":                "given",
			"--mongo-uri=mongodb://given": "mongodb://given",
			"--mongo-uri=":                "set",
			"--data=given --mongo-uri=":   "given",
			"--data=a --mongo-uri=b":      "--data and --mongo-uri each name a store; give only one of them",
		} {
			if got := chosenStore(t, strings.Fields(name+" "+flags)); got != want {
				t.Errorf("%s %s: got %q, want %q", name, flags, got, want)
			}
		}
	}
}

// chosenStore returns where a command would open its store, or why it refuses.
func chosenStore(t *testing.T, args []string) string {
	t.Helper()
	root := rootCommand()
	command, _, err := root.Find(args)
	succeed(t, err)
	command.RunE = func(*cobra.Command, []string) error { return nil }
	root.SetArgs(args)
	if err := root.Execute(); err != nil {
		return err.Error()
	}
	if uri := command.Flag("mongo-uri").Value.String(); uri != "" {
		return uri
	}
	return command.Flag("data").Value.String()
}
