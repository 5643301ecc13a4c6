package main

import (
	"context"
	"embed"
	"encoding/json"
	"net/http"
)

//go:embed types/*.json
var typeFiles embed.FS

// defineTypes goes from the leaves up, so that no type names one that is not yet there.
func defineTypes(ctx context.Context, server *client) error {
	for _, name := range []string{"City", "Country", "Continent"} {
		if err := defineType(ctx, server, name); err != nil {
			return err
		}
	}
	return nil
}

// defineType leaves alone a type that exists, to which its owner may have added fields or indexes.
func defineType(ctx context.Context, server *client, name string) error {
	if err := server.get(ctx, "/@types/"+name, nil); !hasStatus(err, http.StatusNotFound) {
		return err
	}
	definition, err := typeFiles.ReadFile("types/" + name + ".json")
	if err != nil {
		return err
	}
	return server.call(ctx, http.MethodPut, "/@types/"+name, json.RawMessage(definition), nil)
}
