package main

import (
	"cmp"
	"context"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"objserver/internal/transfer/export"
)

type exportOptions struct{ format, output string }

func exportCommand() *cobra.Command {
	var o exportOptions
	command := &cobra.Command{
		Use:   "export URL",
		Short: "Save the objects below a path",
		Long: `Save the objects below a path, as JSON Lines on standard output unless told otherwise.

The URL may carry the parameters of a search: where, type, q, depth, sort and fields.
Credentials come from the URL, or from a token in OBJSERVER_TOKEN.`,
		Example: `  objserver export http://127.0.0.1:8080/europe > europe.jsonl
  objserver export 'http://127.0.0.1:8080/europe?type=Employee' -o staff.xlsx
  objserver export http://127.0.0.1:8080/europe | objserver import - http://127.0.0.1:8080/copy`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(command *cobra.Command, args []string) error { return o.export(command.Context(), args[0]) },
	}
	command.Flags().StringVar(&o.format, "format", "", "the `format`, where the file's extension does not tell: "+strings.Join(export.FormatNames(), ", "))
	command.Flags().StringVarP(&o.output, "output", "o", "-", "the `file` to write")
	cobra.CheckErr(command.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(export.FormatNames(), cobra.ShellCompDirectiveNoFileComp)))
	return command
}

func (o *exportOptions) export(ctx context.Context, address string) error {
	server, err := parseRemote(address)
	if err != nil {
		return err
	}
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(o.output), "."))
	if !slices.Contains(export.FormatNames(), extension) {
		extension = export.Default
	}
	format := cmp.Or(o.format, server.url.Query().Get("format"), extension)
	return download{view: "@export", params: url.Values{"format": {format}}, file: o.output, mode: 0o666, binary: format == export.Workbook}.run(ctx, server)
}
