package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"os"

	"objserver/internal/demo"
	"objserver/internal/object"
	"objserver/internal/publish"
	"objserver/internal/tree"
)

const adminPasswordVariable = "OBJSERVER_ADMIN_PASSWORD"

// setUp makes the store ready to serve, and tells the operator how to begin.
func (o *serveOptions) setUp(ctx context.Context, objects *tree.Tree, types []tree.TypeFile, origin string, out io.Writer) error {
	if err := createAdmin(ctx, objects, out); err != nil {
		return err
	}
	if err := objects.SettleAbandoned(ctx); err != nil {
		return fmt.Errorf("cannot finish the type change that was under way: %w", err)
	}
	filled := false
	if o.demo {
		var err error
		if filled, err = demo.Fill(ctx, objects); err != nil {
			return fmt.Errorf("--demo: %w", err)
		}
	}
	if err := objects.ApplyTypes(ctx, types); err != nil {
		return fmt.Errorf("--types: %w", err)
	}
	base, err := publish.BaseURL(o.basePath)
	if err != nil {
		return err
	}
	url := origin + base
	try := fmt.Sprintf("curl -u %s %s/@items", tree.AdminName, url)
	if hasDemo(ctx, objects) {
		try = "curl " + url + demo.Example
	} else if o.demo && !filled {
		fmt.Fprintln(out, "The store is not empty, so --demo adds nothing.")
	}
	fmt.Fprintf(out, "objserver is listening on %s, with %s.\nTry: %s\nOr open: %s/@admin\n", url, &o.storeOptions, try, url)
	return nil
}

func createAdmin(ctx context.Context, objects *tree.Tree, out io.Writer) error {
	chosen := os.Getenv(adminPasswordVariable)
	password := cmp.Or(chosen, rand.Text())
	created, err := objects.Init(ctx, password)
	switch {
	case err != nil:
		return fmt.Errorf("cannot set up the store: %w", err)
	case created && chosen == "":
		fmt.Fprintf(out, "Created the user %s. This is shown only once.\nPassword: %s\n", tree.AdminName, password)
	case created:
		fmt.Fprintf(out, "Created the user %s from %s.\n", tree.AdminName, adminPasswordVariable)
	}
	return nil
}

// hasDemo reports whether anybody can read the demo's example.
func hasDemo(ctx context.Context, objects *tree.Tree) bool {
	path, _ := object.ParsePath(demo.Example)
	return nil == objects.View(ctx, tree.Actor{}, func(s *tree.Session) error {
		_, err := s.Get(path)
		return err
	})
}
