// Package demo fills an empty store with a small tree that everybody may read.
// Its people and firms are invented.
package demo

import (
	"bytes"
	"context"
	"embed"
	"errors"
	"io/fs"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/tree"
)

//go:embed types objects.json
var content embed.FS

//go:embed welcome.txt
var welcome []byte

// Example is the path of an object in the demo.
const Example = "/europe/pro/roger"

// errInUse says that the store is somebody's, and must not be opened to everybody.
var errInUse = errors.New("the store is not empty")

// Fill adds the demo and reports whether it did. It leaves a store alone that has
// any data, or its own idea of one of the demo's types.
func Fill(ctx context.Context, t *tree.Tree) (bool, error) {
	err := fill(ctx, t)
	if errors.Is(err, errInUse) {
		return false, nil
	}
	return err == nil, err
}

func fill(ctx context.Context, t *tree.Tree) error {
	folder, err := fs.Sub(content, "types")
	if err != nil {
		return err
	}
	types, err := tree.ReadTypes(folder)
	if err != nil {
		return err
	}
	if err := t.View(ctx, tree.System(), func(s *tree.Session) error { return checkEmpty(s, types) }); err != nil {
		return err
	}
	if err := t.ApplyTypes(ctx, types); err != nil {
		return err
	}
	uploads := t.NewUploads(false)
	if err := uploads.Receive(ctx, "", "text/plain; charset=utf-8", bytes.NewReader(welcome)); err != nil {
		return err
	}
	_, err = t.Update(ctx, tree.System(), func(s *tree.Session) error {
		if err := checkEmpty(s, types); err != nil { // another process may have been faster
			return err
		}
		if err := addObjects(s); err != nil {
			return err
		}
		_, _, err := s.PutFile(object.Path{"welcome.txt"}, uploads.All[0], false, nil)
		return err
	})
	return err
}

func checkEmpty(s *tree.Session, own []tree.TypeFile) error {
	page, err := s.List(nil, tree.Children, query.FirstPage())
	if err != nil {
		return err
	}
	if len(page.Items) > 0 || len(page.Container.Fields()) > 0 {
		return errInUse
	}
	for _, file := range own {
		if existing, err := s.Type(file.Name); err == nil && !existing.Is(file.Definition) {
			return errInUse
		}
	}
	return nil
}

func addObjects(s *tree.Session) error {
	text, err := content.ReadFile("objects.json")
	if err != nil {
		return err
	}
	objects, err := object.ParseJSON(text)
	if err != nil {
		return err
	}
	for _, entry := range objects.(object.Doc) {
		path, err := object.ParsePath(entry.Key)
		if err == nil {
			_, _, err = s.Put(path, entry.Value.(object.Doc), false, nil)
		}
		if err != nil {
			return err
		}
	}
	return s.Grant(nil, string(access.Everybody), access.Reader)
}
