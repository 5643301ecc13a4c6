package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"objserver/internal/transfer/backup"
)

func restoreCommand() *cobra.Command {
	var o storeOptions
	command := &cobra.Command{
		Use:   "restore FILE",
		Short: "Fill a new store from a backup",
		Long: `Fill a new store of either kind from a backup, and build its indexes. FILE may be -
for standard input.

The store must be empty, so restore before the first serve. If a restore fails, the
store is empty again. If it is killed, no server starts on the store until it has
been run again.`,
		Example: `  objserver restore monday.tar.gz --data objserver-data
  objserver restore monday.tar.gz --mongo-uri mongodb://localhost:27017/shop`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			summary, err := o.restore(command.Context(), args[0])
			if errors.Is(err, context.Canceled) {
				err = fmt.Errorf("interrupted, so nothing was restored: %w", err)
			} else if err == nil {
				fmt.Fprintf(command.OutOrStdout(), "Restored %s into %s.\n", describeArchive(summary), &o)
			}
			return err
		},
	}
	o.addFlags(command.Flags())
	return command
}

func (o *storeOptions) restore(ctx context.Context, path string) (summary backup.Summary, err error) {
	file := os.Stdin
	if path != "-" {
		if file, err = os.Open(path); err != nil {
			return summary, err
		}
		defer file.Close()
	}
	size, err := checkAhead(ctx, file)
	if err != nil {
		return summary, err
	}
	st, err := o.open(ctx)
	if err != nil {
		return summary, err
	}
	defer func() { err = errors.Join(err, st.Close()) }()
	bar := progress(size, "restore")
	defer func() { _ = bar.Exit() }() // it is only drawing
	return backup.Restore(ctx, st, io.TeeReader(file, bar))
}

// checkAhead refuses a bad archive before the store is touched, if it can be read twice. It returns its size, or -1.
func checkAhead(ctx context.Context, file *os.File) (int64, error) {
	info, err := file.Stat()
	if err == nil && info.IsDir() {
		err = fmt.Errorf("%s is a folder; name the file that objserver backup wrote", file.Name())
	}
	if err != nil || !info.Mode().IsRegular() {
		return -1, err
	}
	bar := progress(info.Size(), "check")
	defer func() { _ = bar.Exit() }() // it is only drawing
	_, err = backup.Check(ctx, io.TeeReader(io.NewSectionReader(file, 0, info.Size()), bar))
	return info.Size(), err
}
