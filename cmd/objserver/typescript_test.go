package main

import (
	"os"
	"path/filepath"
	"testing"

	"objserver/internal/store/storetest"
)

// The example is generated from a live description and compiled once, and then run on each store.
func TestTheTypeScriptClientReadsAndWritesTypedObjects(t *testing.T) {
	t.Parallel()
	needTool(t, "npm")
	dir := filepath.Join("..", "..", "examples", "typescript")
	description := start(t, chosen, "--demo").expect(200, password, "GET", "/@openapi.json", "").body
	if err := os.WriteFile(filepath.Join(dir, "openapi.json"), []byte(description), 0o644); err != nil {
		t.Fatal(err)
	}
	runTool(t, dir, nil, "npm", "ci", "--prefer-offline")
	runTool(t, dir, nil, "npm", "run", "build")

	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		p := start(t, chosen, "--demo", storeFlag(b))
		output := runTool(t, dir, []string{"OBJSERVER_URL=" + p.url, "OBJSERVER_TOKEN=" + p.newToken()}, "node", "build/main.js")
		wantText(t, output, "Roger Example knows python and mongodb\n", "/europe/pro/zo%C3%AB is at version 1\n",
			"by age: zoë, roger\n", "refused: invalid_data at /age\n")
		wantText(t, p.expect(200, password, "GET", "/europe/pro/zo%C3%AB", "").body, `"_type":"Employee"`, `"age":31`)
	})
}
