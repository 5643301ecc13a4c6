package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net/netip"
	"os"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"objserver/internal/admin"
	"objserver/internal/object"
	"objserver/internal/publish"
	"objserver/internal/tree"
	"objserver/internal/txn"
)

type serveOptions struct {
	storeOptions
	listen, metricsListen string
	demo                  bool
	types                 string
	basePath              string
	corsOrigins           []string
	tlsCert, tlsKey       string
	trustedProxies        []string
	history, cache        string
	logLevel              string
	mapTiles, mapCredit   string
}

func serveCommand() *cobra.Command {
	var o serveOptions
	command := &cobra.Command{
		Use:   "serve",
		Short: "Run the server",
		Long: `Run the server, on the embedded store or on MongoDB.

Every flag has a variable: --mongo-uri is OBJSERVER_MONGO_URI. The first start
creates the user admin, with OBJSERVER_ADMIN_PASSWORD or else a random password
that is printed once.`,
		Example: `  objserver serve --demo
  objserver serve --mongo-uri mongodb://localhost:27017/shop --types ./types`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return o.serve(command.Context(), command.OutOrStdout())
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&o.listen, "listen", "127.0.0.1:8080", "the `address` to listen on")
	o.addFlags(flags)
	flags.BoolVar(&o.demo, "demo", false, "fill an empty store with a small tree that everybody may read")
	flags.StringVar(&o.types, "types", "", "a `folder` of NAME.json type definitions to apply at start")
	flags.StringVar(&o.basePath, "base-path", "", "serve under a `path`, such as /api")
	flags.StringSliceVar(&o.corsOrigins, "cors-origin", nil, "an `origin` whose pages may use the API; can be repeated")
	flags.StringVar(&o.history, "history", "90d", "the `span` for which the past is kept, such as 12h, or forever")
	flags.StringVar(&o.cache, "cache", "256MiB", "the `size` of the cache of objects, or 0 for none")
	flags.StringVar(&o.metricsListen, "metrics-listen", "", "an `address` that serves /metrics without credentials")
	flags.StringVar(&o.tlsCert, "tls-cert", "", "a PEM `file` with the certificate to serve HTTPS with")
	flags.StringVar(&o.tlsKey, "tls-key", "", "a PEM `file` with its key")
	flags.StringSliceVar(&o.trustedProxies, "trusted-proxy", nil, "a `CIDR` of proxies whose X-Forwarded headers count; can be repeated")
	flags.StringVar(&o.mapTiles, "map-tiles", "", "a `URL` with {z}, {x} and {y}, of tiles for the admin UI's map")
	flags.StringVar(&o.mapCredit, "map-credit", "", "the `text` that credits those tiles")
	flags.StringVar(&o.logLevel, "log-level", "info", "the `level` to log from: info, warn or error")
	return command
}

// serve checks what it can before it touches the store, so that a start which
// fails does not use up the one showing of the first password.
func (o *serveOptions) serve(ctx context.Context, out io.Writer) (err error) {
	defer holdBallast()()
	log, err := newLog(o.logLevel)
	if err != nil {
		return err
	}
	types, err := o.readTypes()
	if err != nil {
		return err
	}
	history, isSpan := object.ParseSpan(o.history)
	if !isSpan && o.history != "forever" {
		return fmt.Errorf("--history is %q; write it like 90d or 12h, or forever", o.history)
	}
	cache, err := humanize.ParseBytes(o.cache)
	if err != nil || cache > math.MaxInt64 {
		return fmt.Errorf("--cache is %q; write it like 256MiB or 2GiB, or 0 for none", o.cache)
	}
	proxies, err := parseProxies(o.trustedProxies)
	if err != nil {
		return err
	}
	tiles, err := publish.ParseMapTiles(o.mapTiles, o.mapCredit)
	if err != nil {
		return fmt.Errorf("--map-tiles: %w", err)
	}
	ports, err := o.openPorts(ctx)
	if err != nil {
		return err
	}
	defer ports.close()
	st, err := o.open(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, st.Close()) }()
	txns := txn.NewCachingManager(st, int64(cache))
	defer txns.Close()
	objects, metrics := tree.New(txns), publish.NewMetrics(txns)
	api, err := publish.New(publish.Config{
		Tree: objects, BasePath: o.basePath, CORSOrigins: o.corsOrigins, TrustedProxies: proxies, Stopping: ctx, Log: log, Metrics: metrics,
		Admin: admin.Files(), MapTiles: tiles,
	})
	if err != nil {
		return err
	}
	if err := o.setUp(ctx, objects, types, ports.url(), out); err != nil {
		return err
	}
	defer startChores(ctx, objects, history, log)()
	return ports.serve(ctx, api, metrics.Handler(), log)
}

func (o *serveOptions) readTypes() ([]tree.TypeFile, error) {
	if o.types == "" {
		return nil, nil
	}
	if info, err := os.Stat(o.types); err != nil || !info.IsDir() {
		return nil, fmt.Errorf("--types: %s is not a folder; name one that holds NAME.json files", o.types)
	}
	types, err := tree.ReadTypes(os.DirFS(o.types))
	if err != nil {
		return nil, fmt.Errorf("--types: %w", err)
	}
	return types, nil
}

func parseProxies(texts []string) (proxies []netip.Prefix, err error) {
	for _, text := range texts {
		network, err := netip.ParsePrefix(text)
		if address, notOne := netip.ParseAddr(text); notOne == nil {
			network, err = address.Prefix(address.BitLen())
		}
		if err != nil {
			return nil, fmt.Errorf("--trusted-proxy is %q; write it like 10.0.0.0/8 or 127.0.0.1", text)
		}
		proxies = append(proxies, network)
	}
	return proxies, nil
}
