package wheel

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// Fetch returns the path of the wheel in the cache. It downloads one that is missing or damaged.
func (w Wheel) Fetch(ctx context.Context) (string, error) {
	dir, err := w.cacheDir()
	if err != nil {
		return "", err
	}
	cached := filepath.Join(dir, w.Project+".whl")
	if w.verify(cached) == nil {
		return cached, nil
	}
	if err := w.download(ctx, cached); err != nil {
		return "", fmt.Errorf("fetch %s from PyPI: %w", w, err)
	}
	return cached, nil
}

func (w Wheel) download(ctx context.Context, target string) error {
	scratch, err := os.MkdirTemp(filepath.Dir(target), "downloading-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)

	if err := w.runPip(ctx, scratch); err != nil {
		return err
	}
	files, err := os.ReadDir(scratch)
	if err != nil {
		return err
	}
	if len(files) != 1 {
		return fmt.Errorf("pip saved %d files instead of one", len(files))
	}
	file := filepath.Join(scratch, files[0].Name())
	if err := w.verify(file); err != nil {
		return err
	}
	return os.Rename(file, target)
}

// runPip leaves the download to pip, which knows the user's mirror, proxy and certificates.
// A source archive is refused, because pip would run its code before we could check its hash.
func (w Wheel) runPip(ctx context.Context, dest string) error {
	output, err := exec.CommandContext(ctx, "python3", "-m", "pip", "download",
		"--no-deps", "--only-binary=:all:", "--ignore-requires-python",
		"--quiet", "--no-input", "--disable-pip-version-check", "--retries=2",
		"--dest", dest, w.String()).CombinedOutput()
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, exec.ErrNotFound), strings.Contains(string(output), "No module named pip"):
		return errors.New("python3 with pip is needed (on Debian: apt-get install python3-pip)")
	}
	return fmt.Errorf("pip: %w: %s", err, lastLine(string(output)))
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}

func (w Wheel) verify(name string) error {
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return err
	}
	if got := hex.EncodeToString(hash.Sum(nil)); got != w.SHA256 {
		return fmt.Errorf("%s has the SHA-256 %s, not the pinned %s", filepath.Base(name), got, w.SHA256)
	}
	return nil
}
