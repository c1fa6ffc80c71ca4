package dashboard

import (
	"cmp"

	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

// reopenPage shows what a reopening would withdraw, and asks to confirm it.
type reopenPage struct {
	*visit
	Preview *twin.Reopening
}

// showReopen previews the period in the "from" field, or else the last closed one.
func showReopen(v *visit) error {
	status := &v.Plan.Status
	from := cmp.Or(v.Field("from"), status.ClosedThrough, status.Open)
	preview, err := v.Plan.PreviewReopen(v.ctx, v.Caller.Name, from, "")
	if err != nil {
		return err
	}
	return render("reopen", reopenPage{visit: v, Preview: preview})
}

// reopenPeriods withdraws the closes that the form has shown. It refuses if the last of
// them is no longer the plan's last close.
func reopenPeriods(v *visit) (next string, err error) {
	if !v.checked("confirm") {
		return "", fault.Invalid.Errorf("nothing was reopened; tick the box to confirm")
	}
	if v.Field("through") != v.Plan.Status.ClosedThrough {
		return "", fault.Conflict.Errorf(
			"nothing was reopened, because periods were closed or reopened meanwhile; check the list again")
	}
	if _, err := v.Plan.Reopen(v.ctx, v.Caller.Name, v.Field("from"), v.Field("reason")); failedToReplace(err) {
		return "", err
	}
	return v.Plan.Path() + "/manage?done=reopened", nil
}
