package archive

import (
	"archive/tar"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"io"
	"time"

	"github.com/klauspost/compress/gzip"

	"objserver/internal/object"
	"objserver/internal/store"
)

// Writer writes an archive.
type Writer struct {
	compressed *gzip.Writer
	entries    *tar.Writer
	digest     hash.Hash
	time       time.Time

	folder string // of the part under way
	part   []byte
	parts  int
}

// NewWriter starts an archive. It is not whole before [Writer.Close].
func NewWriter(to io.Writer, manifest Manifest) (*Writer, error) {
	compressed, err := gzip.NewWriterLevel(to, gzip.BestSpeed)
	if err != nil {
		return nil, err
	}
	w := &Writer{compressed: compressed, digest: sha256.New(), time: manifest.Time.Time()}
	w.entries = tar.NewWriter(io.MultiWriter(compressed, w.digest))
	doc := object.D("format", formatName, "version", int64(version), "store", int64(store.Format), "time", manifest.Time, "head", manifest.Head.Doc())
	return w, w.write(entryManifest, append(object.JSON(doc), '\n'))
}

// Object adds an object.
func (w *Writer) Object(o *object.Object) error { return w.add(objects, o.BSON()) }

// Setting adds a setting.
func (w *Writer) Setting(key store.SettingKey, value object.Doc) error {
	return w.add(settings, object.Encode(object.D("_id", key.String(), "value", value)).BSON())
}

// Record adds a record, without its rows.
func (w *Writer) Record(record store.Record) error { return w.add(records, record.BSON()) }

// Row adds a row of the log.
func (w *Writer) Row(row store.Row) error { return w.add(rows, row.BSON()) }

// Blob adds the bytes of a file.
func (w *Writer) Blob(id object.ID, size int64, content io.Reader) error {
	err := w.endPart()
	if err == nil {
		err = w.begin(files+"/"+id.String(), size)
	}
	if err == nil {
		_, err = io.CopyN(w.entries, content, size)
	}
	return err
}

// Close seals the archive.
func (w *Writer) Close() error {
	err := w.endPart()
	if err == nil {
		err = w.begin(entryDigest, int64(hex.EncodedLen(sha256.Size))+1)
	}
	if err == nil {
		_, err = io.WriteString(w.entries, seal(w.digest))
	}
	return cmp.Or(err, w.entries.Close(), w.compressed.Close())
}

// seal returns the content of the last entry, once the digest has taken in its header.
func seal(digest hash.Hash) string { return hex.EncodeToString(digest.Sum(nil)) + "\n" }

func (w *Writer) add(folder string, document []byte) error {
	if folder != w.folder || len(w.part) >= partBytes {
		if err := w.endPart(); err != nil {
			return err
		}
	}
	w.folder, w.part = folder, append(w.part, document...)
	return nil
}

func (w *Writer) endPart() error {
	if len(w.part) == 0 {
		return nil
	}
	part := w.part
	w.part, w.parts = w.part[:0], w.parts+1
	return w.write(fmt.Sprintf("%s/%06d.bson", w.folder, w.parts), part)
}

func (w *Writer) write(name string, content []byte) error {
	err := w.begin(name, int64(len(content)))
	if err == nil {
		_, err = w.entries.Write(content)
	}
	return err
}

func (w *Writer) begin(name string, size int64) error {
	return w.entries.WriteHeader(&tar.Header{Name: name, Size: size, Mode: 0o600, ModTime: w.time.Truncate(time.Second)})
}
