package cli

import (
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
)

// rootCommand returns the command "timefence", with all the others under it.
func (a *App) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:     "timefence",
		Short:   "Rolling planning for manufacturers who build to order",
		Version: version(),
		// Run writes the error itself, and points to the help without printing it.
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentFlags().BoolVar(&a.asJSON, "json", false, "write the result as one JSON document")
	root.SetUsageTemplate(strings.ReplaceAll(root.UsageTemplate(), "FlagUsages |", "FlagUsages | plainSwitches |"))
	root.SetOut(a.Stdout)
	root.SetErr(a.Stderr)

	addGroup(root, &cobra.Group{ID: "files", Title: "Start here:"},
		a.demoCommand(),
		a.inspectCommand(),
		a.initCommand(),
		a.replayCommand(),
		a.whatIfCommand(),
		a.simulateCommand(),
		a.optimizeCommand(),
		a.studyCommand(),
		a.nervousnessCommand(),
		a.serveCommand(),
	)
	addGroup(root, &cobra.Group{ID: "live", Title: "On a running server:"},
		a.importCommand(),
		a.closeCommand(),
		a.statusCommand(),
		a.ledgerCommand(),
		a.previewCommand(),
		a.promiseCommand(),
		a.orderCommand(),
		a.shipCommand(),
		a.priorityCommand(),
		a.reinstateCommand(),
		a.overrideCommand(),
		a.dropSimulatedCommand(),
		a.approveCommand(),
		a.rejectCommand(),
		a.verifyCommand(),
		a.jobCommand(),
		a.exportCommand(),
		a.compareCommand(),
		a.alertsCommand(),
		a.jobsCommand(),
		a.factsCommand(),
		a.ordersCommand(),
		a.proposalsCommand(),
		a.purchasesCommand(),
		a.settingsCommand(),
		a.backupCommand(),
		a.restoreCommand(),
		a.reopenCommand(),
		a.reopeningsCommand(),
		a.renameCommand(),
		a.deleteCommand(),
		a.repairCommand(),
		a.releaseCommand(),
		a.readyCommand(),
	)
	return root
}

// addGroup adds commands to the root. The help lists them by name, under the
// group's title.
func addGroup(root *cobra.Command, group *cobra.Group, commands ...*cobra.Command) {
	root.AddGroup(group)
	for _, cmd := range commands {
		cmd.GroupID = group.ID
		root.AddCommand(cmd)
	}
}

// The help would put "[=true|false]" after each flag that is a switch. The
// template function plainSwitches blanks that out, and keeps the columns aligned.
// Cobra's template functions are global, so it is added only once.
func init() {
	const choices = "[=true|false]"
	blanks := strings.Repeat(" ", len(choices))
	cobra.AddTemplateFunc("plainSwitches", strings.NewReplacer(choices, blanks).Replace)
}

// require marks flags that a command cannot run without.
func require(cmd *cobra.Command, flags ...string) {
	for _, flag := range flags {
		if err := cmd.MarkFlagRequired(flag); err != nil {
			panic(err) // The flag's name is mistyped in the code.
		}
	}
}

// version returns the module's version, as the Go toolchain recorded it in the program.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
