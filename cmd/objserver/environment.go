package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"
)

// variableOf returns the variable that stands for a flag: OBJSERVER_MONGO_URI for --mongo-uri.
func variableOf(flag string) string {
	return "OBJSERVER_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// flagsFromEnvironment gives each flag that is not on the command line the value of its variable.
func flagsFromEnvironment(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		value := os.Getenv(variableOf(flag.Name))
		if value == "" || flag.Changed || flag.Name == "help" || err != nil {
			return
		}
		if flag.Value.Set(value) != nil {
			err = fmt.Errorf("%s is %q, which is not a valid %s", variableOf(flag.Name), value, flag.Value.Type())
		}
	})
	return err
}
