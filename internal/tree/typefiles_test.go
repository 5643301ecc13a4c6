package tree

import (
	"slices"
	"testing"
	"testing/fstest"
)

func TestTypeFilesComeAfterWhatTheyNeed(t *testing.T) {
	folder := fstest.MapFS{}
	for name, definition := range map[string]string{
		"A": `{"extends": ["C", "File"]}`,
		"B": `{"schema": {"properties": {"next": {"$ref": "B"}, "e": {"x-types": ["E"]}}}}`,
		"C": `{"schema": {"properties": {"d": {"anyOf": [{"$ref": "/@types/D#/$defs/n"}]}}}}`,
		"D": `{"schema": {"$defs": {"n": {"type": "integer"}}}}`,
		"E": `{"extends": ["A"]}`,
	} {
		folder[name+".json"] = &fstest.MapFile{Data: []byte(definition)}
	}
	files, err := ReadTypes(folder)
	var names []string
	for _, file := range files {
		names = append(names, file.Name)
	}
	if want := []string{"D", "C", "A", "B", "E"}; err != nil || !slices.Equal(names, want) {
		t.Errorf("got %q and %v, want %q", names, err, want)
	}
}
