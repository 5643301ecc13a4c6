package archive

import (
	"archive/tar"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"strings"

	"github.com/klauspost/compress/gzip"

	"objserver/internal/object"
	"objserver/internal/store"
)

// What can be wrong with an archive.
var (
	ErrForeign  = errors.New("the file is not an objserver backup")
	ErrCutShort = errors.New("the archive is cut short")
	ErrAltered  = errors.New("the archive is damaged or was altered")
)

// Read calls visit with each part of an archive. Only if it returns no error were they all there, and as written.
func Read(from io.Reader, visit func(Part) error) (Manifest, error) {
	plain, err := gzip.NewReader(from)
	if errors.Is(err, gzip.ErrHeader) {
		return Manifest{}, ErrForeign
	} else if err != nil {
		return Manifest{}, broken(err)
	}
	r := &reader{plain: plain, digest: sha256.New()}
	r.entries = tar.NewReader(io.TeeReader(plain, r.digest))
	manifest, err := r.manifest()
	if err == nil {
		err = r.parts(visit)
	}
	return manifest, err
}

type reader struct {
	plain   io.Reader
	entries *tar.Reader
	digest  hash.Hash
}

// Read reads from the current entry.
func (r *reader) Read(into []byte) (int, error) {
	n, err := r.entries.Read(into)
	if err != nil && !errors.Is(err, io.EOF) {
		err = broken(err)
	}
	return n, err
}

// broken names a failure to read on.
func broken(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return ErrCutShort
	}
	if _, onDisk := errors.AsType[*fs.PathError](err); onDisk {
		return fmt.Errorf("the archive cannot be read: %s", err.Error()) // unwrapped, or a store would blame its own disk
	}
	return fmt.Errorf("%w: %w", ErrAltered, err)
}

func altered(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrAltered, fmt.Sprintf(format, args...))
}

func (r *reader) whole(entry *tar.Header) ([]byte, error) {
	if entry.Size > maxPartBytes {
		return nil, altered("%s is too large", object.Quote(entry.Name))
	}
	return io.ReadAll(r)
}

func (r *reader) manifest() (Manifest, error) {
	entry, err := r.entries.Next()
	if errors.Is(err, tar.ErrHeader) || err == nil && entry.Name != entryManifest {
		return Manifest{}, ErrForeign
	} else if err != nil {
		return Manifest{}, broken(err)
	}
	text, err := r.whole(entry)
	if err != nil {
		return Manifest{}, err
	}
	value, _ := object.ParseJSON(text)
	doc, _ := value.(object.Doc)
	if object.At[string](doc, "format") != formatName {
		return Manifest{}, ErrForeign
	}
	if object.At[int64](doc, "version") > version || store.CheckFormat(object.At[int64](doc, "store")) != nil {
		return Manifest{}, errors.New("a later objserver wrote the archive; upgrade objserver")
	}
	taken, _ := object.ParseInstant(object.At[string](doc, "time"))
	return Manifest{Time: taken, Head: store.DecodeHead(object.At[object.Doc](doc, "head"))}, nil
}

func (r *reader) parts(visit func(Part) error) error {
	for {
		entry, err := r.entries.Next()
		if err != nil {
			return broken(err)
		}
		if entry.Name == entryDigest {
			return r.end(entry)
		}
		part, err := r.part(entry)
		if err == nil {
			err = visit(part)
		}
		if err != nil {
			return err
		}
	}
}

func (r *reader) part(entry *tar.Header) (part Part, err error) {
	folder, name, _ := strings.Cut(entry.Name, "/")
	if id, isID := object.ParseID(name); folder == files && isID && entry.Size <= store.MaxBlobBytes {
		return Part{Blob: id, Content: r}, nil
	}
	rest, err := r.whole(entry)
	for len(rest) > 0 && err == nil {
		document, after, ok := object.CutDocument(rest)
		if rest = after; !ok || !part.add(folder, document) {
			err = altered("%s holds what no backup does", object.Quote(entry.Name))
		}
	}
	return part, err
}

// add decodes a document of a folder, and reports whether it could.
func (p *Part) add(folder string, document []byte) bool {
	switch folder {
	case objects:
		o, err := object.Decode(document)
		p.Objects = append(p.Objects, o)
		return err == nil
	case settings:
		stored := object.ElementsOf(document)
		setting := Setting{store.ParseSettingKey(object.At[string](stored, "_id")), object.At[object.Doc](stored, "value")}
		p.Settings = append(p.Settings, setting)
		return setting.Value != nil
	case records:
		p.Records = append(p.Records, store.DecodeRecord(document))
		return true
	case rows:
		row, err := store.DecodeRow(document, true)
		p.Rows = append(p.Rows, row)
		return err == nil
	}
	return false
}

// end checks the digest, and that nothing follows but the end of a tar file. Reading up to there has gzip check its own sum.
func (r *reader) end(entry *tar.Header) error {
	const blockBytes = 512
	want := seal(r.digest)
	got, err := r.whole(entry)
	if err != nil || string(got) != want {
		return cmp.Or(err, altered("its digest does not match"))
	}
	padding := strings.Repeat("\x00", 3*blockBytes-len(want))
	rest, err := io.ReadAll(io.LimitReader(r.plain, int64(len(padding))+1))
	switch {
	case err != nil:
		return broken(err)
	case len(rest) < len(padding):
		return ErrCutShort
	case string(rest) != padding:
		return altered("something follows its end")
	}
	return nil
}
