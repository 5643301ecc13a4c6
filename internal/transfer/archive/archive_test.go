package archive_test

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"objserver/internal/object"
	"objserver/internal/store"
	"objserver/internal/transfer/archive"
)

// sample returns an archive with something of each kind, and what reading it should tell.
func sample(t testing.TB) (file []byte, told string) {
	o := &object.Object{
		ID: object.ID{1}, Ancestors: []object.ID{{}}, Name: "a", Type: "File", Version: 2, Blob: object.ID{2},
		Sharing: object.Encode(object.D("cut", true)), Fields: object.Encode(object.D("n", []any{1.5, nil, object.D("a.b", "c")})),
	}
	manifest := archive.Manifest{Time: 1000, Head: store.Head{Seq: 7, Packed: 2, Forgotten: 1, Revisions: map[string]int64{"type": 3}}}
	setting := archive.Setting{Key: store.SettingKey{Kind: "token", Name: "a/b"}, Value: object.D("hash", "h")}
	record := store.Record{Seq: 7, User: "ann", Touched: []uint64{9}, Scope: []object.ID{{}}, Count: 1, Purged: true}
	row := store.Row{Seq: 7, Action: store.Moved, ID: o.ID, At: store.Place{Path: "/a"}, From: &store.Place{Path: "/b"}, Before: o}
	var out bytes.Buffer
	w, err := archive.NewWriter(&out, manifest)
	if err == nil {
		err = errors.Join(w.Setting(setting.Key, setting.Value), w.Object(o), w.Record(record), w.Row(row), w.Blob(o.Blob, 5, strings.NewReader("bytes")), w.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), fmt.Sprint(setting) + string(o.BSON()) + string(record.BSON()) + string(row.BSON()) + o.Blob.String() + "bytes" + fmt.Sprint(manifest)
}

// read decodes all that a store would of an archive.
func read(file []byte) (string, error) {
	var told strings.Builder
	manifest, err := archive.Read(bytes.NewReader(file), func(part archive.Part) (err error) {
		for _, setting := range part.Settings {
			fmt.Fprint(&told, setting)
		}
		for _, o := range part.Objects {
			object.JSON(object.ElementsOf(o.BSON()).Doc())
			told.Write(o.BSON())
		}
		for _, record := range part.Records {
			told.Write(record.BSON())
		}
		for _, row := range part.Rows {
			told.Write(row.BSON())
		}
		if part.Content != nil {
			told.WriteString(part.Blob.String())
			_, err = io.Copy(&told, part.Content)
		}
		return err
	})
	return told.String() + fmt.Sprint(manifest), err
}

func unpack(t testing.TB, file []byte) []byte {
	from, err := gzip.NewReader(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	plain, err := io.ReadAll(from)
	if err != nil {
		t.Fatal(err)
	}
	return plain
}

// packer returns a function that compresses anew, so that gzip's own sum is right whatever was altered.
func packer() func(plain []byte) []byte {
	to, _ := gzip.NewWriterLevel(nil, gzip.NoCompression)
	return func(plain []byte) []byte {
		var out bytes.Buffer
		to.Reset(&out)
		_, _ = to.Write(plain)
		to.Close()
		return out.Bytes()
	}
}

func TestArchiveReadsBackAndIsATarFile(t *testing.T) {
	file, want := sample(t)
	if got, err := read(file); got != want || err != nil {
		t.Errorf("got %q, %v\nwant %q", got, err, want)
	}
	var names []string
	for entries := tar.NewReader(bytes.NewReader(unpack(t, file))); ; {
		entry, err := entries.Next()
		if err != nil {
			break
		}
		names = append(names, entry.Name)
	}
	if got := strings.Join(names, " "); got != "manifest.json settings/000001.bson objects/000002.bson log/000003.bson changes/000004.bson files/020000000000000000000000 sha256" {
		t.Errorf("the entries are %s", got)
	}
}

func TestLargeContentGoesInParts(t *testing.T) {
	var out bytes.Buffer
	w, err := archive.NewWriter(&out, archive.Manifest{})
	for i := 0; i < 3 && err == nil; i++ {
		err = w.Object(&object.Object{Fields: object.Encode(object.D("text", strings.Repeat("x", 1<<20)))})
	}
	if err = errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	var sizes []int
	_, err = archive.Read(&out, func(part archive.Part) error {
		sizes = append(sizes, len(part.Objects))
		return nil
	})
	if !slices.Equal(sizes, []int{2, 1}) || err != nil {
		t.Errorf("the parts hold %v objects (%v)", sizes, err)
	}
}

func TestEveryCutIsNoticed(t *testing.T) {
	file, _ := sample(t)
	for size := range len(file) {
		if _, err := read(file[:size]); !errors.Is(err, archive.ErrCutShort) {
			t.Fatalf("at %d of %d bytes: %v", size, len(file), err)
		}
	}
	plain, pack := unpack(t, file), packer()
	for size := 0; size < len(plain); size += 128 {
		if _, err := read(pack(plain[:size])); !errors.Is(err, archive.ErrCutShort) {
			t.Fatalf("at %d of %d bytes of the tar file: %v", size, len(plain), err)
		}
	}
}

func TestEveryAlterationIsNoticed(t *testing.T) {
	file, _ := sample(t)
	plain, pack := unpack(t, file), packer()
	for i := range plain {
		if plain[i] == 0 && i%16 != 0 { // most are padding
			continue
		}
		altered := slices.Clone(plain)
		altered[i] ^= 1 << (i % 8)
		if _, err := read(pack(altered)); err == nil {
			t.Fatalf("a change at %d of the tar file passed", i)
		}
	}
	entry := bytes.Index(plain, []byte("files/"))
	for what, altered := range map[string][]byte{
		"an entry left out": pack(slices.Concat(plain[:entry], plain[entry+1024:])),
		"an entry twice":    pack(slices.Concat(plain[:entry+1024], plain[entry:])),
		"a second archive":  slices.Concat(file, file),
		"more at the end":   slices.Concat(file, []byte("more than a header holds")),
		"gzip's own sum":    slices.Concat(file[:len(file)-8], make([]byte, 4), file[len(file)-4:]),
	} {
		if _, err := read(altered); !errors.Is(err, archive.ErrAltered) {
			t.Errorf("%s: %v", what, err)
		}
	}
}

func TestOtherFilesAreNamedAsSuch(t *testing.T) {
	file, _ := sample(t)
	plain, pack := unpack(t, file), packer()
	for _, other := range [][]byte{[]byte(`{"_name": "an export"}`), pack(bytes.Repeat([]byte("text"), 200)), pack(plain[1024:])} {
		if _, err := read(other); !errors.Is(err, archive.ErrForeign) {
			t.Errorf("%.20q: %v", other, err)
		}
	}
	for _, key := range []string{`"version":`, `"store":`} {
		if _, err := read(pack(bytes.Replace(plain, []byte(key+"1"), []byte(key+"9"), 1))); err == nil || !strings.Contains(err.Error(), "upgrade") {
			t.Errorf("a later %s %v", key, err)
		}
	}
}

// FuzzRead takes its input as an archive, and as what is inside the compression. Nothing may
// panic, and since the digest cannot be guessed, nothing may pass but the sample.
func FuzzRead(f *testing.F) {
	file, want := sample(f)
	plain, pack := unpack(f, file), packer()
	for _, seed := range [][]byte{file, file[:len(file)/2], plain, plain[:2600], nil} {
		f.Add(seed)
	}
	for _, swap := range [][2]string{
		{"\x04_anc", "\x02_anc"}, {"\x03_acl", "\x05_acl"}, {"\x07" + "0\x00", "\x02" + "0\x00"}, {"\x03before", "\x05before"},
		{"touched\x00\x08", "touched\x00\x07"}, {"\x03value", "\x04value"}, {"\x02a%2Eb\x00\x02", "\x02a%2Eb\x00\x00"},
	} {
		if !bytes.Contains(plain, []byte(swap[0])) {
			f.Fatalf("the sample lacks %q", swap[0])
		}
		f.Add(bytes.ReplaceAll(plain, []byte(swap[0]), []byte(swap[1])))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, file := range [][]byte{data, pack(data)} {
			if got, err := read(file); err == nil && got != want {
				t.Errorf("read %q", got)
			}
		}
	})
}
