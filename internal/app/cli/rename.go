package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

type renameFlags struct {
	to  string
	yes bool
}

func (a *App) renameCommand() *cobra.Command {
	var f renameFlags
	cmd := &cobra.Command{
		Use:   "rename NEW",
		Short: "Give a plan another name",
		Long: "The plan keeps its history. Facts that are sent to the old name afterwards do not reach\n" +
			"it, so whatever feeds the plan must switch to the new name.\n\n" + asksFirst,
		Example: "  timefence rename --name trucks light-trucks",
		Args:    cobra.MaximumNArgs(1),
	}
	cmd.Flags().StringVar(&f.to, "to", "", "the new `NAME`, in place of the argument")
	registerYes(cmd.Flags(), &f.yes)
	return a.onNamedPlan(cmd, func(ctx context.Context, r *remote, args []string) error {
		return a.runRename(ctx, r, &f, args)
	})
}

// newName returns the name that the argument or --to gives.
func (f *renameFlags) newName(args []string) (string, error) {
	name := f.to
	switch {
	case len(args) == 0 && f.to == "":
		return "", fault.Invalid.Errorf("give the new name, as in 'timefence rename --name OLD NEW'")
	case len(args) == 1 && f.to != "":
		return "", fault.Invalid.Errorf("give the new name either as the argument or with --to")
	case len(args) == 1:
		name = args[0]
	}
	return name, fault.Invalid.Wrap(events.CheckPlanName(name))
}

// renameRequest is the body of a request to rename a plan.
type renameRequest struct {
	To string `json:"to"`
}

func (a *App) runRename(ctx context.Context, r *remote, f *renameFlags, args []string) error {
	name, err := f.newName(args)
	if err != nil {
		return err
	}
	if !f.yes {
		report.RenameTrial(a.Stderr, r.name, name)
	}
	if err := a.confirm(ctx, f.yes, fmt.Sprintf("rename plan %s to %s", r.name, name)); err != nil {
		return err
	}
	renamed, err := post[twin.Renamed](ctx, r, client.JSON(renameRequest{To: name}), "rename")
	if err != nil {
		return err
	}
	return show(a, renamed, func(w io.Writer) { report.Renamed(w, renamed) })
}
