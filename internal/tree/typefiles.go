package tree

import (
	"context"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/schema"
)

// TypeFile is a type's definition from a file named NAME.json.
type TypeFile struct {
	File, Name string
	Definition object.Doc
}

// ReadTypes reads and checks all the definitions in a folder. It passes over
// hidden files, which editors and file managers leave.
func ReadTypes(folder fs.FS) ([]TypeFile, error) {
	entries, err := fs.ReadDir(folder, ".")
	if err != nil {
		return nil, err
	}
	var files []TypeFile
	for _, entry := range entries {
		name, ext := entry.Name(), path.Ext(entry.Name())
		if entry.IsDir() || strings.HasPrefix(name, ".") || !strings.EqualFold(ext, ".json") {
			continue
		}
		file := TypeFile{File: name, Name: strings.TrimSuffix(name, ext)}
		if err := file.read(folder); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		files = append(files, file)
	}
	return inOrder(files), nil
}

// inOrder puts each type after those that it extends or refers to.
func inOrder(files []TypeFile) (ordered []TypeFile) {
	visited := map[string]bool{}
	var visit func(name string)
	visit = func(name string) {
		at := slices.IndexFunc(files, func(file TypeFile) bool { return file.Name == name })
		if at < 0 || visited[name] {
			return
		}
		visited[name] = true
		for _, required := range schema.Requires(files[at].Definition) {
			visit(required)
		}
		ordered = append(ordered, files[at])
	}
	for _, file := range files {
		visit(file.Name)
	}
	return ordered
}

func (f *TypeFile) read(folder fs.FS) error {
	text, err := fs.ReadFile(folder, f.File)
	if err != nil {
		return err
	}
	value, err := object.ParseJSON(text)
	if err != nil {
		return err
	}
	var ok bool
	if f.Definition, ok = value.(object.Doc); !ok {
		return fmt.Errorf("expected a JSON object, not %s", object.KindOf(value))
	}
	if len(schema.Requires(f.Definition)) > 0 { // the rest can be checked only beside those types
		return schema.CheckName(f.Name)
	}
	_, err = schema.Parse(f.Name, f.Definition)
	return err
}

// ApplyTypes makes each definition its type's, as the server itself.
func (t *Tree) ApplyTypes(ctx context.Context, files []TypeFile) error {
	for _, file := range files {
		if _, err := t.ChangeType(ctx, System(), TypeChange{Name: file.Name, Definition: file.Definition}); err != nil {
			return fmt.Errorf("%s: %w", file.File, err)
		}
	}
	return nil
}
