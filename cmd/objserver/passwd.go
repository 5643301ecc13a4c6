package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"objserver/internal/object"
	"objserver/internal/store/boltstore"
	"objserver/internal/tree"
	"objserver/internal/txn"
)

func passwdCommand() *cobra.Command {
	var o storeOptions
	command := &cobra.Command{
		Use:   "passwd USER",
		Short: "Set a user's password straight in the store",
		Long: `Set a user's password straight in the store, and end their sign-ins.

It asks for the password, or reads a line from standard input. A server on the
embedded store must be stopped first; those on MongoDB can keep running.`,
		Example: "  objserver passwd admin --data objserver-data",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			err := o.setPassword(command.Context(), args[0])
			if err == nil {
				fmt.Fprintf(command.OutOrStdout(), "The password of %s is set.\n", args[0])
			}
			return err
		},
	}
	o.addFlags(command.Flags())
	return command
}

func (o *storeOptions) setPassword(ctx context.Context, name string) (err error) {
	if _, err := os.Stat(filepath.Join(o.data, boltstore.FileName)); err != nil && o.mongoURI == "" {
		return fmt.Errorf("there is no store in %s; name one with --data or --mongo-uri", o.data)
	}
	st, err := o.open(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, st.Close()) }()
	txns := txn.NewManager(st)
	defer txns.Close()
	if err := txns.View(ctx, requireRoot); err != nil {
		return err
	}
	objects := tree.New(txns)
	exists := func(s *tree.Session) error {
		_, err := s.User(name)
		return err
	}
	if err := objects.View(ctx, tree.System(), exists); err != nil {
		return err
	}
	password, err := awaitPassword(ctx)
	if err != nil {
		return err
	}
	_, err = objects.Update(ctx, tree.System(), func(s *tree.Session) error {
		if err := exists(s); err != nil {
			return err
		}
		_, _, err := s.PutUser(name, tree.UserChange{Password: &password})
		return err
	})
	return err
}

func requireRoot(tx *txn.Tx) error {
	if err := tree.RequireWhole(tx); err != nil {
		return err
	}
	root, err := tx.Object(object.RootID())
	if root == nil && err == nil {
		return errors.New("there is no tree in that store; name the server's with --data or --mongo-uri")
	}
	return err
}

// awaitPassword gives up at Ctrl-C, and then turns the terminal's echo back on.
func awaitPassword(ctx context.Context) (string, error) {
	input := int(os.Stdin.Fd())
	if state, err := term.GetState(input); err == nil {
		defer func() { _ = term.Restore(input, state) }() // a terminal that has gone needs no echo
	}
	var password string
	read := make(chan error, 1)
	go func() {
		var err error
		password, err = readPassword()
		read <- err
	}()
	select {
	case err := <-read:
		return password, err
	case <-ctx.Done():
		return "", errors.New("interrupted; nothing was changed")
	}
}

func readPassword() (string, error) {
	input := int(os.Stdin.Fd())
	if !term.IsTerminal(input) {
		line, err := bufio.NewReader(os.Stdin).ReadString('\n')
		if line = strings.TrimRight(line, "\r\n"); line == "" || err != nil && !errors.Is(err, io.EOF) {
			return "", errors.New("standard input holds no password; give it as one line")
		}
		return line, nil
	}
	var typed []string
	for _, prompt := range []string{"New password: ", "Once more: "} {
		fmt.Fprint(os.Stderr, prompt)
		password, err := term.ReadPassword(input)
		if fmt.Fprintln(os.Stderr); err != nil {
			return "", err
		}
		typed = append(typed, string(password))
	}
	if typed[0] != typed[1] {
		return "", errors.New("the two differ; nothing was changed")
	}
	return typed[0], nil
}
