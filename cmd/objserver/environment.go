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
			err = fmt.Errorf("%s is %q; set it to %s", variableOf(flag.Name), value, expectedOf(flag))
		}
	})
	return err
}

func expectedOf(flag *pflag.Flag) string {
	if flag.Value.Type() == "bool" {
		return "true or false"
	}
	_, usage := pflag.UnquoteUsage(flag)
	return usage
}
