package faults

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// disk is a data folder that can be filled.
type disk struct {
	dir        string
	fill, free func(*server)
}

// smallDisk is a real file system, which only root can mount.
func smallDisk(t *testing.T) disk {
	point := t.TempDir()
	if err := unix.Mount("tmpfs", point, "tmpfs", 0, "size=128m"); err != nil {
		t.Skipf("cannot mount a tmpfs, so only the limit on a file's size is tested: %v", err)
	}
	// Detached at once, it lasts as long as it is open, so even a killed test leaves no mount.
	root, err := os.Open(point)
	must(t, errors.Join(err, unix.Unmount(point, unix.MNT_DETACH)))
	t.Cleanup(func() { _ = root.Close() })
	dir := fmt.Sprintf("/proc/%d/fd/%d", os.Getpid(), root.Fd())
	return disk{
		dir: filepath.Join(dir, "data"),
		fill: func(*server) {
			ballast, err := os.OpenFile(filepath.Join(dir, "ballast"), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
			for block := make([]byte, 1<<20); err == nil; {
				_, err = ballast.Write(block)
			}
			if must(t, ballast.Close()); !errors.Is(err, unix.ENOSPC) {
				t.Fatal(err)
			}
		},
		free: func(*server) { must(t, os.Remove(filepath.Join(dir, "ballast"))) },
	}
}

// limitedDisk refuses the server any write past the start of a file.
func limitedDisk(t *testing.T) disk {
	var before unix.Rlimit
	must(t, unix.Getrlimit(unix.RLIMIT_FSIZE, &before))
	limit := func(bytes uint64) func(*server) {
		return func(s *server) {
			must(t, unix.Prlimit(s.cmd.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: bytes, Max: before.Max}, nil))
		}
	}
	return disk{dir: t.TempDir(), fill: limit(64 << 10), free: limit(before.Cur)}
}

func TestTheDiskIsFull(t *testing.T) {
	t.Parallel()
	for name, newDisk := range map[string]func(*testing.T) disk{"tmpfs": smallDisk, "limit": limitedDisk} {
		t.Run(name, func(t *testing.T) {
			d := newDisk(t)
			s := startServer(t, d.dir)
			fullForOneClient(t, s, d)
			w, random := startWorkload(t, s), dice(t, 0)
			for range rounds(3, 30) {
				d.fill(s)
				pause(random, 400*time.Millisecond)
				d.free(s)
				w.awaitProgress(s)
			}
			w.finish()
		})
	}
}

func fullForOneClient(t *testing.T, s *server, d disk) {
	large := strings.Repeat("x", 200<<10)
	writes := []request{put("/object", `{"text": "`+large+`"}`), put("/file/@file", large)}
	s.expect(201, put("/kept/@file", large))
	for range 2 { // before a restart and after it
		d.fill(s)
		for _, write := range writes {
			if got := s.send(write); !got.unavailable() || !strings.Contains(got.body, "disk is full; nothing was changed") {
				t.Errorf("%s on a full disk: got %v", write.path, got)
			}
		}
		s.expect(404, get("/object"))
		s.expect(404, get("/file"))
		s.expect(200, get("/@items"))
		if got := s.expect(200, get("/kept")); got.body != large {
			t.Errorf("on a full disk, a file reads as %v", got)
		}
		if blobs, _ := filepath.Glob(filepath.Join(d.dir, "files", "*", "*")); len(blobs) != 1 {
			t.Errorf("a failed upload left bytes: %v", blobs)
		}
		s.kill()
		s.start()
	}
	d.fill(s)
	s.expect(503, writes[0])
	d.free(s)
	for _, write := range writes {
		s.expect(201, write)
	}
}
