package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"objserver/internal/object"
	"objserver/internal/transfer/ingest"
	"objserver/internal/transfer/table"
)

func importCommand() *cobra.Command {
	var job importJob
	command := &cobra.Command{
		Use:   "import FILE URL",
		Short: "Add the objects in a CSV, JSON, JSON Lines, GeoJSON or .xlsx file to a container",
		Long: `Add the objects in a file to a container on a running server. FILE may be - for standard input.

The file goes in whole or not at all. One that is past the server's limits (100,000 objects or 128 MiB)
is sent in parts, each of which does, and every part that went in is listed.

Credentials come from the URL, or else a token from ` + tokenVariable + `.`,
		Example: `  objserver import staff.xlsx http://admin:PASSWORD@127.0.0.1:8080/europe/pro --type Employee --name email
  objserver import prices.csv http://127.0.0.1:8080/shop --name sku --mode upsert --dry-run
  mongoexport --db shop --collection orders | objserver import - http://127.0.0.1:8080/orders`,
		Args: func(command *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("expected a file and a URL; see %s --help", command.CommandPath())
			}
			return nil
		},
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 0 {
				return nil, cobra.ShellCompDirectiveDefault
			}
			return nil, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(command *cobra.Command, args []string) error {
			if err := job.prepare(command, args[0], args[1]); err != nil {
				return err
			}
			return job.run(command.Context())
		},
	}
	addImportFlags(command)
	command.Flags().BoolVar(&job.dryRun, "dry-run", false, "check the file, and change nothing")
	command.Flags().IntVar(&job.fromPart, "from-part", 0, "go on with the part of this `number`, once a fault in it is mended")
	return command
}

func addImportFlags(command *cobra.Command) {
	choices := map[string]string{"mode": "create upsert", "format": "csv json jsonl geojson xlsx", "decimal": "point comma", "dates": "dmy mdy ymd"}
	for _, param := range ingest.Params() {
		command.Flags().String(param.Name, "", param.Usage)
		_ = command.RegisterFlagCompletionFunc(param.Name, cobra.FixedCompletions(strings.Fields(choices[param.Name]), cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	}
}

// importJob is one run of the command.
type importJob struct {
	dryRun   bool
	fromPart int

	target      remote
	params      url.Values
	data        []byte
	out, faults io.Writer
}

func (j *importJob) prepare(command *cobra.Command, file, address string) (err error) {
	if j.target, err = parseRemote(address); err != nil {
		return err
	}
	j.out, j.faults = command.OutOrStdout(), command.ErrOrStderr()
	j.params, j.target.url.RawQuery = j.target.url.Query(), ""
	for _, param := range ingest.Params() {
		if value, _ := command.Flags().GetString(param.Name); value != "" {
			j.params.Set(param.Name, value)
		}
	}
	if j.dryRun = j.dryRun || j.params.Get("dry_run") == "true"; j.dryRun {
		j.params.Set("dry_run", "true")
	}
	if filepath.Ext(file) == ".jsonl" && !j.params.Has("format") { // which alone may be empty
		j.params.Set("format", ingest.Lines)
	}
	if file == "-" {
		j.data, err = io.ReadAll(command.InOrStdin())
	} else {
		j.data, err = os.ReadFile(file)
	}
	return err
}

// run sends the file whole if the server may take it so, and else in parts.
func (j *importJob) run(ctx context.Context) error {
	whole := ingest.Size{Rows: table.MaxRows, Bytes: table.MaxBytes}
	size := ingest.Size{Rows: bytes.Count(j.data, []byte("\n")), Bytes: len(j.data)}
	var file *ingest.File
	var err error
	if !size.Within(whole) { // lines are not objects, so it takes a closer look
		if file, err = j.read(); err != nil {
			return err
		}
		size.Rows = len(file.Rows)
	}
	if size.Within(whole) && j.fromPart == 0 {
		if err = j.sendWhole(ctx); !isTooMuch(err) {
			return j.explained(err, nil)
		}
	}
	if file == nil {
		if file, err = j.read(); err != nil {
			return err
		}
	}
	return j.sendParts(ctx, file, ingest.Size{Rows: partRows, Bytes: partBytes})
}

// isTooMuch reports whether the server refused a file for its size as a whole.
func isTooMuch(err error) bool {
	refusal, ok := errors.AsType[*problem](err)
	return ok && refusal.status == http.StatusRequestEntityTooLarge && object.At[any](refusal.doc, "errors") == nil
}

func (j *importJob) read() (*ingest.File, error) {
	var params object.Doc
	for key := range j.params {
		params = params.With(key, j.params.Get(key))
	}
	options, err := ingest.ParseOptions(params)
	if err != nil {
		return nil, err
	}
	options.Table.Known = ingest.Known(nil, options.Name)
	return ingest.Read(j.data, options)
}

func (j *importJob) sendWhole(ctx context.Context) error {
	bar := progress(int64(len(j.data)), "importing")
	done, err := j.post(ctx, j.target, j.data, bar)
	_ = bar.Clear()
	if err == nil {
		j.listSkipped(done.skipped)
		j.conclude(done)
	}
	return err
}

// tally is what the server has done.
type tally struct {
	created, updated int64
	location         string // of the only object
	skipped          []any
}

func (t tally) String() string { return fmt.Sprintf("%d created, %d updated", t.created, t.updated) }

// listSkipped names the rows that were taken for a title, since they may have been more than that.
func (j *importJob) listSkipped(rows []any) {
	for _, row := range rows {
		doc, _ := row.(object.Doc)
		fmt.Fprintf(j.out, "row %d skipped as a title: %q\n", object.At[int64](doc, "row"), object.At[string](doc, "text"))
	}
}

func (j *importJob) conclude(done tally) {
	if j.dryRun {
		fmt.Fprintf(j.out, "%s in a dry run; nothing was changed\n", done)
	} else {
		fmt.Fprintln(j.out, done)
	}
}

// post makes one import, and copies what it sends to a bar.
func (j *importJob) post(ctx context.Context, target remote, data []byte, bar io.Writer) (tally, error) {
	request, err := target.request(ctx, http.MethodPost, "@import", j.params, bytes.NewReader(data))
	if err != nil {
		return tally{}, err
	}
	if len(data) > 0 {
		request.Body = io.NopCloser(io.TeeReader(request.Body, bar))
		request.Header.Set("Expect", "100-continue") // so that a refusal is not lost in a broken upload
	}
	answer, err := exchange(request)
	if err != nil {
		return tally{}, err
	}
	defer answer.Body.Close()
	text, err := io.ReadAll(answer.Body)
	value, _ := object.ParseJSON(text)
	doc, _ := value.(object.Doc)
	if _, counted := doc.Get("created"); !counted {
		return tally{}, cmp.Or(err, errors.New("the answer is not that of an import; is the URL an objserver's?"))
	}
	return tally{object.At[int64](doc, "created"), object.At[int64](doc, "updated"), answer.Header.Get("Location"), object.At[[]any](doc, "skipped")}, nil
}

// explained lists the faults of a refusal, and returns the error to end with. The rows of an excerpt get the file's numbers.
func (j *importJob) explained(err error, excerpt *ingest.Excerpt) error {
	refusal, ok := errors.AsType[*problem](err)
	if !ok {
		return err
	}
	if parameter := object.At[string](refusal.doc, "parameter"); parameter != "" {
		defer fmt.Fprintf(j.faults, "The flag --%s settles it.\n", parameter)
	}
	faults := object.ListAt[object.Doc](refusal.doc, "errors")
	if len(faults) == 0 || object.At[int64](faults[0], "row") == 0 {
		return err
	}
	for _, fault := range faults {
		if excerpt != nil {
			fault = fault.With("row", int64(excerpt.Original(int(object.At[int64](fault, "row")))))
		}
		fmt.Fprintln(j.faults, ingest.Describe(fault))
	}
	return &problem{refusal.status, object.D("detail", "nothing of it went in, for the faults above")}
}
