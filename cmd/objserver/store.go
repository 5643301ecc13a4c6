package main

import (
	"context"
	"errors"

	"github.com/spf13/pflag"

	"objserver/internal/store"
	"objserver/internal/store/boltstore"
	"objserver/internal/store/mongostore"
)

// storeOptions say which store to use.
type storeOptions struct{ data, mongoURI string }

func (o *storeOptions) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&o.data, "data", "objserver-data", "the `folder` of the embedded store")
	flags.StringVar(&o.mongoURI, "mongo-uri", "", "the `URI` of a MongoDB replica set to use in its place")
}

// settleStoreFlags lets --data on the command line win over the variable of --mongo-uri.
// The variable of --data does not, since the image and the systemd unit always set it.
func settleStoreFlags(flags *pflag.FlagSet) error {
	uri := flags.Lookup("mongo-uri")
	if uri == nil || !flags.Changed("data") {
		return nil
	}
	if uri.Changed && uri.Value.String() != "" {
		return errors.New("--data and --mongo-uri each name a store; give only one of them")
	}
	return uri.Value.Set("")
}

func (o *storeOptions) open(ctx context.Context) (store.Store, error) {
	if o.mongoURI != "" {
		return mongostore.Open(ctx, o.mongoURI)
	}
	return boltstore.Open(o.data)
}

// String names the store without the URI, which may hold a password.
func (o *storeOptions) String() string {
	if o.mongoURI != "" {
		return "MongoDB"
	}
	return "the embedded store in " + o.data
}
