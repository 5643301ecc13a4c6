package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"objserver/internal/store"
)

// release is set by the linker, in packages and images.
var release string

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Name this build",
		Args:  cobra.NoArgs,
		Run: func(command *cobra.Command, _ []string) {
			fmt.Fprintln(command.OutOrStdout(), buildName())
		},
	}
}

func buildName() string {
	return fmt.Sprintf("objserver %s, store format %d, %s %s/%s", version(), store.Format, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

// version falls back on what Go notes of the clone: its tag, or its commit's time and hash.
func version() string {
	noted := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		noted = info.Main.Version
	}
	return cmp.Or(release, noted, "(devel)")
}
