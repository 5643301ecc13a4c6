package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"objserver/internal/transfer/backup"
)

func backupCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "backup URL FILE",
		Short: "Save an archive of everything from a running server",
		Long: `Save an archive of everything from a running server: objects, types, users, grants,
history and files, as they were at one moment. FILE is replaced only by a whole
archive, and - is standard output.

It needs manage on the root. Credentials come from the URL, or from a token in
OBJSERVER_TOKEN. The archive holds the hashes of passwords, so keep it private.`,
		Example: `  objserver backup http://127.0.0.1:8080 monday.tar.gz
  objserver backup http://127.0.0.1:8080 - | objserver restore - --mongo-uri mongodb://localhost/shop`,
		Args: cobra.ExactArgs(2),
		RunE: func(command *cobra.Command, args []string) error {
			summary, err := saveBackup(command.Context(), args[0], args[1])
			if err == nil && args[1] != "-" {
				fmt.Fprintf(command.OutOrStdout(), "Saved %s in %s.\n", describeArchive(summary), args[1])
			}
			return err
		},
	}
}

func saveBackup(ctx context.Context, address, file string) (summary backup.Summary, err error) {
	server, err := parseRemote(address)
	if err != nil {
		return summary, err
	}
	err = download{view: "@backup", file: file, mode: 0o600, binary: true, check: func(content io.Reader) (err error) {
		summary, err = backup.Check(ctx, content)
		return err
	}}.run(ctx, server)
	return summary, err
}

func describeArchive(s backup.Summary) string {
	return fmt.Sprintf("transaction %d of %s (objects: %d, files: %d)", s.Head.Seq, s.Time, s.Objects, s.Blobs)
}
