package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"

	"golang.org/x/term"
)

// download saves a view's answer.
type download struct {
	view   string
	params url.Values
	file   string // or - for standard output
	mode   fs.FileMode
	binary bool
	// check reads the answer to its end, and may refuse it.
	check func(io.Reader) error
}

func (d download) run(ctx context.Context, server remote) error {
	request, err := server.request(ctx, http.MethodGet, d.view, d.params, nil)
	if err != nil {
		return err
	}
	if d.file != "-" {
		return replaceFile(d.file, d.mode, func(to io.Writer) error { return d.fetch(request, to, true) })
	}
	onScreen := term.IsTerminal(int(os.Stdout.Fd()))
	if onScreen && d.binary {
		return errors.New("the answer is not text; name a file, or redirect standard output")
	}
	return d.fetch(request, os.Stdout, !onScreen)
}

func (d download) fetch(request *http.Request, to io.Writer, withBar bool) error {
	answer, err := exchange(request)
	if err != nil {
		return err
	}
	defer answer.Body.Close()
	if withBar {
		bar := progress(answer.ContentLength, d.view[1:])
		defer func() { _ = bar.Exit() }() // it is only drawing
		to = io.MultiWriter(to, bar)
	}
	if content := io.TeeReader(answer.Body, to); d.check != nil {
		err = d.check(content)
	} else {
		_, err = io.Copy(io.Discard, content)
	}
	if err != nil {
		return fmt.Errorf("the download did not finish: %w", cmp.Or(request.Context().Err(), err))
	}
	return nil
}

// replaceFile gives a file all that write writes, durably, or leaves it as it was.
func replaceFile(path string, mode fs.FileMode, write func(io.Writer) error) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() { // such as a pipe
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return cmp.Or(write(file), file.Close())
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	file, err := os.OpenFile(path+"."+rand.Text()[:8]+".part", os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	defer os.Remove(file.Name())
	if err = write(file); err == nil {
		err = file.Sync()
	}
	if err := cmp.Or(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}
