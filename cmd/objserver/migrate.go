package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"objserver/internal/object"
	"objserver/internal/store/mongostore"
	"objserver/internal/transfer/m01"
	"objserver/internal/tree"
)

const m01SourceVariable = "OBJSERVER_M01_URI"

func migrateCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "migrate",
		Short: "Rebuild another system's database in a new store",
		Args:  cobra.NoArgs,
		RunE:  func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(m01Command())
	return command
}

type m01Options struct {
	storeOptions
	types, root string
	dryRun      bool
}

func m01Command() *cobra.Command {
	var o m01Options
	command := &cobra.Command{
		Use:   "m01 SOURCE-URI",
		Short: "Rebuild the tree of an m01.mongo database",
		Long: `Rebuild the tree of an m01.mongo database in a new store, with its ids, times,
versions, sub-items, attached objects and locations.

The source is only read, and may be a standalone server; stop whatever writes to it
first. Its URI can be given in ` + m01SourceVariable + ` instead.

Nothing is dropped. Each orphan, twin, refused name or other change gets a line on
standard output that says where it went. What has no place goes to /lost+found.`,
		Example: `  objserver migrate m01 mongodb://127.0.0.1/shop --types types --dry-run
  objserver migrate m01 mongodb://127.0.0.1/shop --types types --data objserver-data
  objserver migrate m01 mongodb://old/shop --mongo-uri 'mongodb://new/shop?replicaSet=rs0'`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, args []string) error {
			uri := cmp.Or(append(args, os.Getenv(m01SourceVariable))...)
			if uri == "" {
				return fmt.Errorf("name the source, as in %s mongodb://127.0.0.1/shop", command.CommandPath())
			}
			err := o.migrate(command.Context(), uri, command.OutOrStdout())
			if err != nil && command.Context().Err() != nil {
				return fmt.Errorf("interrupted, so nothing was migrated (%w)", err)
			}
			return err
		},
	}
	flags := command.Flags()
	o.addFlags(flags)
	flags.StringVar(&o.types, "types", "", "a `folder` of NAME.json types, which say what are dates, points and sub-items")
	flags.StringVar(&o.root, "root", "", "the `id` that top-level items have as _pid, if it is not 24 zeros")
	flags.BoolVar(&o.dryRun, "dry-run", false, "print the report, and touch no store")
	return command
}

func (o *m01Options) migrate(ctx context.Context, uri string, out io.Writer) (err error) {
	types, err := (&serveOptions{types: o.types}).readTypes()
	if err != nil {
		return err
	}
	root, isID := object.ParseID(o.root)
	if !isID && o.root != "" {
		return fmt.Errorf("--root is %q; write it as 24 hexadecimal digits", o.root)
	}
	source, err := m01.Connect(ctx, uri)
	if err != nil {
		return err
	}
	defer source.Close()
	if err := o.refuseSource(ctx, source); err != nil {
		return err
	}
	report := newMigrationReport(out, source.Size)
	defer report.clear()
	migration, err := m01.Read(ctx, source, m01.Options{Types: types, Root: root, Report: report.add, Progress: report.step})
	if err != nil {
		return err
	}
	defer migration.Close()
	if o.dryRun {
		if err := migration.DryRun(ctx); err != nil {
			return err
		}
		return report.end(fmt.Sprintf("Dry run: %d documents would be migrated, and nothing was written.\n", migration.Documents()))
	}
	if err := o.write(ctx, migration); err != nil {
		return err
	}
	return report.end(fmt.Sprintf("Migrated %d documents to %s. Its first start creates the user %s.\n", migration.Documents(), &o.storeOptions, tree.AdminName))
}

// refuseSource comes before the store is opened, which would write to it.
func (o *m01Options) refuseSource(ctx context.Context, source *m01.Source) error {
	same, err := source.MayBe(ctx, o.mongoURI, mongostore.DatabaseOf(o.mongoURI))
	if err != nil {
		return fmt.Errorf("--mongo-uri: %w", err)
	} else if same {
		return errors.New("--mongo-uri names the source or a copy of it; name a new database")
	}
	return nil
}

func (o *m01Options) write(ctx context.Context, migration *m01.Migration) error {
	st, err := o.open(ctx)
	if err != nil {
		return err
	}
	defer st.Close() // every turn is durable by then
	return migration.Write(ctx, st)
}

// migrationReport prints notes, and keeps a progress bar out of their way.
type migrationReport struct {
	out    io.Writer
	bar    *progressbar.ProgressBar
	counts map[m01.Kind]int
	err    error
}

func newMigrationReport(out io.Writer, documents int64) *migrationReport {
	bar := progressbar.NewOptions64(2*documents+1, // the last step is the indexes
		progressbar.OptionSetDescription("migrating"), progressbar.OptionSetWriter(os.Stderr), progressbar.OptionThrottle(time.Second/10),
		progressbar.OptionSetVisibility(term.IsTerminal(int(os.Stderr.Fd()))))
	return &migrationReport{out: out, bar: bar, counts: map[m01.Kind]int{}}
}

// A bar that cannot be drawn, or whose estimate was too low, is no reason to stop.
func (r *migrationReport) step()  { _ = r.bar.Add(1) }
func (r *migrationReport) clear() { _ = r.bar.Clear() }

func (r *migrationReport) add(note m01.Note) {
	r.counts[note.Kind]++
	r.print(note.String() + "\n")
}

func (r *migrationReport) print(text string) {
	r.clear()
	_, err := io.WriteString(r.out, text)
	r.err = cmp.Or(r.err, err)
}

func (r *migrationReport) end(outcome string) error {
	var counts []string
	for _, kind := range slices.Sorted(maps.Keys(r.counts)) {
		counts = append(counts, fmt.Sprintf("%s %d", kind, r.counts[kind]))
	}
	if r.print(fmt.Sprintf("Reported: %s.\n%s", cmp.Or(strings.Join(counts, ", "), "nothing"), outcome)); r.err != nil {
		return fmt.Errorf("it is done, but the report could not be written: %w", r.err)
	}
	return nil
}
