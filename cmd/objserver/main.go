// Objserver publishes a tree of typed JSON objects over HTTP.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	if err := rootCommand().ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "objserver:", strings.ReplaceAll(err.Error(), "\n", "; "))
		os.Exit(1)
	}
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:               "objserver",
		Short:             "Publish a tree of typed JSON objects over HTTP",
		Version:           buildName(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: settleFlags,
	}
	root.SetVersionTemplate("{{.Version}}\n")
	root.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, command.CommandPath())
	})
	root.AddCommand(serveCommand(), importCommand(), exportCommand(), backupCommand(), restoreCommand(), migrateCommand(),
		passwdCommand(), checkCommand(), healthCommand(), versionCommand())
	return root
}

func settleFlags(command *cobra.Command, _ []string) error {
	if err := flagsFromEnvironment(command.Flags()); err != nil {
		return err
	}
	return settleStoreFlags(command.Flags())
}
