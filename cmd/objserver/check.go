package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"objserver/internal/check"
	"objserver/internal/store"
	"objserver/internal/store/boltstore"
	"objserver/internal/store/mongostore"
)

func checkCommand() *cobra.Command {
	var o storeOptions
	command := &cobra.Command{
		Use:   "check",
		Short: "Look for damage in a store",
		Long: `Check a store: that every object can be reached, its name, ancestors and unique
values, the indexes, the log, and the size and hash of every file's bytes.

It writes nothing, lists each fault on a line, and exits with 1 if there are any.
A server on the embedded store must be stopped first; those on MongoDB can keep running.`,
		Example: "  objserver check --data objserver-data",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return o.check(command.Context(), command.OutOrStdout())
		},
	}
	o.addFlags(command.Flags())
	return command
}

func (o *storeOptions) openToRead(ctx context.Context) (store.Store, error) {
	if o.mongoURI != "" {
		return mongostore.OpenExisting(ctx, o.mongoURI)
	}
	return boltstore.OpenReadOnly(o.data)
}

func (o *storeOptions) check(ctx context.Context, out io.Writer) (err error) {
	st, err := o.openToRead(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, st.Close()) }()
	totals, err := check.Store(ctx, st, func(fault string) { fmt.Fprintln(out, fault) })
	if err != nil {
		return fmt.Errorf("the check did not finish: %w", err)
	}
	fmt.Fprintf(out, "Objects: %d. Blobs: %d. Records: %d. Faults: %d.\n", totals.Objects, totals.Blobs, totals.Records, totals.Faults)
	switch {
	case totals.Faults > 0:
		return errors.New("the store is damaged; keep a copy of it, and restore a backup")
	case totals.Objects == 0:
		return errors.New("there is no tree in that store, not even a root")
	}
	return nil
}
