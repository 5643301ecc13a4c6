package main

import (
	"bytes"
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"objserver/internal/publish"
)

// healthPatience outlasts the time that @ready gives the store.
const healthPatience = 4 * time.Second

func healthCommand() *cobra.Command {
	var o serveOptions
	command := &cobra.Command{
		Use:   "health",
		Short: "Ask the server on this machine whether it is ready",
		Long: `Ask the server on this machine for @ready, and exit with 1 unless it is.

This is the health check of a container, which has no curl. It finds the server
by the flags or variables that serve was given.`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			err := o.askIfReady(command.Context())
			if err == nil {
				fmt.Fprintln(command.OutOrStdout(), "The server is ready.")
			}
			return err
		},
	}
	flags := command.Flags()
	flags.StringVar(&o.listen, "listen", "127.0.0.1:8080", "the `address` that it listens on")
	flags.StringVar(&o.basePath, "base-path", "", "the `path` that it serves under")
	flags.StringVar(&o.tlsCert, "tls-cert", "", "its certificate's `file`, if it serves HTTPS")
	return command
}

func (o *serveOptions) readyURL() (string, error) {
	host, port, err := net.SplitHostPort(o.listen)
	if err != nil {
		return "", fmt.Errorf("%w; give --listen an address such as 127.0.0.1:8080", err)
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	scheme := "http://"
	if o.tlsCert != "" {
		scheme = "https://"
	}
	base, err := publish.BaseURL(o.basePath)
	return scheme + net.JoinHostPort(host, port) + base + "/@ready", err
}

func (o *serveOptions) askIfReady(ctx context.Context) error {
	url, err := o.readyURL()
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return err
	}
	// No proxy comes between. The certificate is for the server's public name, and nothing secret is sent.
	client := http.Client{Timeout: healthPatience, Transport: &http.Transport{TLSClientConfig: &tls.Config{InsecureSkipVerify: true}}}
	response, err := client.Do(request)
	if err != nil {
		return fmt.Errorf("the server does not answer: %w", err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		problem, _ := io.ReadAll(io.LimitReader(response.Body, 1000))
		return fmt.Errorf("%s answers %s: %s", url, response.Status, bytes.TrimSpace(problem))
	}
	return nil
}
