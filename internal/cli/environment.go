package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const variableKey = "variable"

// fromEnvironment lets TIMEFENCE_* variables stand in for the named flags.
func fromEnvironment(flags *pflag.FlagSet, names ...string) {
	for _, name := range names {
		flag, variable := flags.Lookup(name), "TIMEFENCE_"+strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
		flag.Annotations = map[string][]string{variableKey: {variable}}
		flag.Usage += " [$" + variable + "]"
	}
}

func (a *App) readEnvironment(cmd *cobra.Command) (err error) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		for _, variable := range flag.Annotations[variableKey] {
			// The value stays out of the message, since it may be a secret.
			if value := a.Getenv(variable); value != "" && !flag.Changed && cmd.Flags().Set(flag.Name, value) != nil {
				err = fmt.Errorf("%s must be a valid %s", variable, flag.Value.Type())
			}
		}
	})
	return err
}
