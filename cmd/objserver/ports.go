package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	stdlog "log"
	"net"
	"net/http"
	"syscall"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/sync/errgroup"
)

const (
	headerPatience = 10 * time.Second
	idlePatience   = 2 * time.Minute
	// drainPatience ends before the 30 s after which supervisors commonly kill.
	drainPatience = 25 * time.Second
)

// ports are the sockets that a server listens on. Metrics may be nil.
type ports struct {
	api, metrics net.Listener
	scheme       string
}

func (o *serveOptions) openPorts(ctx context.Context) (p ports, err error) {
	secure, err := o.tlsConfig()
	if err != nil {
		return p, err
	}
	if p.api, err = listen(ctx, o.listen, "--listen"); err == nil && o.metricsListen != "" {
		p.metrics, err = listen(ctx, o.metricsListen, "--metrics-listen")
	}
	if err != nil {
		p.close()
	} else if p.scheme = "http"; secure != nil {
		p.api, p.scheme = tls.NewListener(p.api, secure), "https"
	}
	return p, err
}

// tlsConfig returns nil for plain HTTP.
func (o *serveOptions) tlsConfig() (*tls.Config, error) {
	if o.tlsCert == "" && o.tlsKey == "" {
		return nil, nil
	} else if o.tlsCert == "" || o.tlsKey == "" {
		return nil, errors.New("--tls-cert and --tls-key go together; give both")
	}
	certificate, err := tls.LoadX509KeyPair(o.tlsCert, o.tlsKey)
	if err != nil {
		return nil, fmt.Errorf("%w; give --tls-cert and --tls-key a certificate and its key, as PEM files", err)
	}
	return &tls.Config{Certificates: []tls.Certificate{certificate}, NextProtos: []string{"h2", "http/1.1"}}, nil
}

func listen(ctx context.Context, address, flag string) (net.Listener, error) {
	if address == "" { // as an unset shell variable leaves it; Go would listen on every interface
		return nil, fmt.Errorf("%s is empty; give it an address such as 127.0.0.1:8080", flag)
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if errors.Is(err, syscall.EADDRINUSE) {
		return nil, fmt.Errorf("the address %s is in use; stop what listens there, or choose another port with %s", address, flag)
	} else if err != nil {
		return nil, fmt.Errorf("%w; give %s an address such as 127.0.0.1:8080", err, flag)
	}
	return listener, nil
}

func (p ports) close() {
	for _, listener := range []net.Listener{p.api, p.metrics} {
		if listener != nil {
			_ = listener.Close() // serving has closed it already
		}
	}
}

// url returns where a client on this machine finds the API.
func (p ports) url() string {
	address := *p.api.Addr().(*net.TCPAddr)
	if address.IP.IsUnspecified() {
		return fmt.Sprintf("%s://localhost:%d", p.scheme, address.Port)
	}
	return p.scheme + "://" + address.String()
}

// serve answers requests until the context ends, and then lets those under way finish.
func (p ports) serve(ctx context.Context, api, metrics http.Handler, log zerolog.Logger) error {
	group, ctx := errgroup.WithContext(ctx)
	for listener, handler := range map[net.Listener]http.Handler{p.api: api, p.metrics: metrics} {
		if listener == nil {
			continue
		}
		server := &http.Server{Handler: handler, ReadHeaderTimeout: headerPatience, IdleTimeout: idlePatience, ErrorLog: stdlog.New(log, "", 0)}
		group.Go(func() error {
			if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
				return err
			}
			return nil
		})
		group.Go(func() error {
			<-ctx.Done()
			return drain(server, log)
		})
	}
	return group.Wait()
}

func drain(server *http.Server, log zerolog.Logger) error {
	ctx, cancel := context.WithTimeout(context.Background(), drainPatience)
	defer cancel()
	if server.Shutdown(ctx) == nil {
		return nil
	}
	log.Warn().Msg("cutting off the requests that did not finish in time")
	return server.Close()
}
