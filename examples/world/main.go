// World loads every city of a thousand people or more into a running objserver, as
// /continent/country/city. It uses the public HTTP API and nothing else.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const passwordVariable = "OBJSERVER_ADMIN_PASSWORD"

func main() {
	address := flag.String("url", "http://127.0.0.1:8080",
		"the server, with its base path if it has one; sign in with user:password@ in it, or with "+passwordVariable)
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, *address, os.Getenv(passwordVariable), os.Stdout)
	if ctx.Err() != nil {
		err = errors.New("interrupted; run it again to load the rest")
	}
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "world:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, address, adminPassword string, out io.Writer) error {
	server, err := newClient(address, adminPassword)
	if err != nil {
		return err
	}
	// First, so that a wrong address or password is reported before a long download.
	if err := defineTypes(ctx, server); err != nil {
		return err
	}
	fmt.Fprintln(out, "Reading the places of GeoNames (CC BY 4.0), which the first run downloads.")
	earth, err := readWorld(ctx)
	if err != nil {
		return err
	}

	start := time.Now()
	bar := newProgressBar(len(earth.cities()))
	added, err := load(ctx, server, earth, func(cities int) { _ = bar.Add(cities) })
	_ = bar.Clear()
	if err != nil {
		return err
	}
	total, err := checkTotal(ctx, server, len(earth.cities()))
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "Added %d cities in %.1f s; the server holds %d. To find those near Zurich:\n\n    %s\n",
		added, time.Since(start).Seconds(), total, curlNearZurich(ctx, server))
	return nil
}

func newProgressBar(cities int) *progressbar.ProgressBar {
	return progressbar.NewOptions(cities,
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetVisibility(term.IsTerminal(int(os.Stderr.Fd()))),
		progressbar.OptionSetDescription("Cities"),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionSetWidth(30),
		progressbar.OptionShowCount(),
		progressbar.OptionClearOnFinish(),
	)
}

// curlNearZurich returns a command that works as printed, yet holds no password.
func curlNearZurich(ctx context.Context, server *client) string {
	const query = "/europe/@geo?type=City&near=8.54,47.37&size=5&fields=name,population"
	signIn := ""
	if server.anonymous().get(ctx, query, nil) != nil {
		signIn = "-u " + server.user + " "
	}
	return fmt.Sprintf("curl %s'%s%s'", signIn, server.base(), query)
}
