// Mongod runs the tests' MongoDB server for trying things by hand. It is `make mongo`.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strconv"
	"syscall"

	"objserver/internal/mongotest"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "mongod:", err)
		os.Exit(1)
	}
}

func run() error {
	port := flag.Int("port", 27017, "the port to listen on, on loopback")
	data := flag.String("data", ".mongo", "the folder for the data, which is kept apart for each port")
	check := flag.Bool("check", false, "only say which MongoDB the tests will use, and fetch it if need be")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if *check {
		return report(ctx)
	}
	return serve(ctx, mongotest.Options{Port: *port, Dir: filepath.Join(*data, strconv.Itoa(*port))})
}

// report exists because `go test` shows neither a skip nor the output of a package that passes.
func report(ctx context.Context) error {
	if os.Getenv(mongotest.URIVariable) != "" {
		fmt.Println("The MongoDB tests use the server at", mongotest.URIVariable)
		return nil
	}
	binary, err := mongotest.Binary(ctx)
	switch {
	case err == nil:
		fmt.Println("The MongoDB tests use", binary)
	case mongotest.Required():
		return err
	default:
		fmt.Printf("\nTHE MONGODB TESTS WILL BE SKIPPED\n%v\n\n", err)
	}
	return nil
}

func serve(ctx context.Context, options mongotest.Options) error {
	server, err := mongotest.Start(ctx, options)
	if errors.Is(err, mongotest.ErrPortTaken) {
		return fmt.Errorf("%w; choose another, as in: make mongo MONGO_PORT=%d", err, options.Port+1)
	}
	if err != nil {
		return err
	}
	defer server.Stop()

	fmt.Printf("MongoDB is running, with its data in %s. Ctrl-C stops it. In another terminal:\n\n", options.Dir)
	fmt.Printf("    go run ./cmd/objserver serve --mongo-uri '%s'\n\n", server.URI("objserver"))
	select {
	case <-ctx.Done():
		return nil
	case <-server.Exited():
		return fmt.Errorf("the server has ended; see %s", server.LogFile())
	}
}
