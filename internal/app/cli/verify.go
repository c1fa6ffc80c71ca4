package cli

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/live/twin"
)

func (a *App) verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify",
		Short: "Recompute a plan from its facts, and check that this gives the stored ledger",
	}
	return a.onPlan(cmd, a.runVerify)
}

// runVerify shows the result in either case. Damage or a difference is also an
// error, so that a script can go by the exit status.
func (a *App) runVerify(ctx context.Context, r *remote, _ []string) error {
	result, err := get[*twin.Verification](ctx, r, nil, "verification")
	if err != nil {
		return err
	}
	if err := show(a, result, func(w io.Writer) { report.Verification(w, result) }); err != nil {
		return err
	}
	if result.Damage != "" {
		return errors.New("stored data is lost, so the ledger cannot be verified")
	}
	if !result.Equal {
		return errors.New("the stored ledger differs from the one that the facts give")
	}
	return nil
}
