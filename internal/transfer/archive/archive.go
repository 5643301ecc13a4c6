// Package archive is the format of a backup, which docs/backup.md describes.
//
// It is a compressed tar file: a manifest, the stores' documents in parts, the bytes
// of files, and last a digest of all before it. So a reader knows only at the end
// whether what it was given is whole.
package archive

import (
	"io"

	"objserver/internal/object"
	"objserver/internal/store"
)

// MediaType and Extension are an archive's.
const (
	MediaType = "application/gzip"
	Extension = ".tar.gz"
)

const (
	formatName = "objserver backup"
	version    = 1

	entryManifest = "manifest.json"
	entryDigest   = "sha256"

	// The folders.
	objects  = "objects"
	settings = "settings"
	records  = "log"
	rows     = "changes"
	files    = "files"

	// A part ends with the document that takes it past partBytes.
	partBytes    = 2 << 20
	maxPartBytes = partBytes + 17<<20
)

// Manifest tells what moment an archive holds.
type Manifest struct {
	Time object.Instant
	Head store.Head
}

// Setting is a setting with its key.
type Setting struct {
	Key   store.SettingKey
	Value object.Doc
}

// Part is some of an archive's documents, all of one kind, or else one blob.
type Part struct {
	Objects  []*object.Object
	Settings []Setting
	Records  []store.Record
	Rows     []store.Row

	Blob    object.ID
	Content io.Reader // nil unless it is a blob
}
