package dashboard

import (
	"errors"
	"math"
	"slices"

	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

// managePage has the forms that reopen, rename and delete a plan. Under them are the
// closes that were withdrawn. Another system's plan can only be renamed and deleted.
type managePage struct {
	*visit
	// Closed names the closed periods, the latest first.
	Closed []string
	// Reopenings holds the latest ones, newest first.
	Reopenings []twin.Reopening
}

func showManage(v *visit) error {
	page := managePage{visit: v}
	if v.Plan.Outside != nil {
		return render("manage", page)
	}
	for _, row := range slices.Backward(v.Plan.State.Rows) {
		page.Closed = append(page.Closed, row.Period)
	}
	all, err := v.Plan.Reopenings(v.ctx, twin.Paging{Limit: math.MaxInt})
	if err != nil {
		return err
	}
	page.Reopenings = lastOf(all.Items, pageSize)
	slices.Reverse(page.Reopenings)
	return render("manage", page)
}

func (d *Dashboard) renamePlan(v *visit) (next string, err error) {
	name := v.Field("to")
	if _, err := v.Plan.Rename(v.ctx, d.Jobs, v.Caller.Name, name); failedToReplace(err) {
		return "", err
	}
	return planPath(name) + "/manage?done=renamed", nil
}

// deletePlan deletes the plan, if the user has typed its name.
func (d *Dashboard) deletePlan(v *visit) (next string, err error) {
	if v.Field("confirm") != v.Plan.Name {
		return "", fault.Invalid.Errorf("nothing was deleted; type the plan's name, %s, to confirm", v.Plan.Name)
	}
	if _, err := v.Plan.Delete(v.ctx, d.Jobs, v.Caller.Name, v.Field("reason")); err != nil {
		return "", err
	}
	return "/?done=deleted", nil
}

// showAfterDelete shows the page whose form has failed to delete the plan.
func showAfterDelete(v *visit) error {
	if v.Plan.Damage != nil {
		return showRepair(v)
	}
	return showManage(v)
}

func releaseClock(v *visit) (next string, err error) {
	if _, err := v.Plan.Release(v.ctx); err != nil {
		return "", err
	}
	return v.Plan.Path() + "?done=released", nil
}

// failedToReplace reports whether the error of a reopening, renaming or repair is a failure.
// After [twin.ErrPending] the change is made, and the next page says that the services
// are catching up.
func failedToReplace(err error) bool { return err != nil && !errors.Is(err, twin.ErrPending) }
