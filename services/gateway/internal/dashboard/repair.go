package dashboard

import (
	"net/http"

	"github.com/timefence/timefence/internal/base/fault"
)

// repairPage says what a damaged plan has lost, and offers the two ways back. As the answer
// to a repair, it says how to bring the lost facts back.
type repairPage struct {
	*visit
	// InPlaceOfPage says that another page was asked for, which the damage keeps from being shown.
	InPlaceOfPage bool
}

func showRepair(v *visit) error {
	v.Tab = repairTab // a form of another tab may have led here
	return render("repair", repairPage{visit: v})
}

// showUnreadable takes the place of each page that needs to read the plan.
func showUnreadable(v *visit) error {
	v.status = http.StatusServiceUnavailable
	v.Tab = repairTab
	return render("repair", repairPage{visit: v, InPlaceOfPage: true})
}

// repairTab marks the repair page, which has no tab of its own.
const repairTab = "/repair"

// repairPlan redirects nowhere, because only this answer can still tell what was lost.
func (d *Dashboard) repairPlan(v *visit) (next string, err error) {
	if !v.checked("confirm") {
		return "", fault.Invalid.Errorf("nothing was repaired; tick the box to confirm")
	}
	repaired, err := v.Plan.Repair(v.ctx, v.Caller.Name)
	if failedToReplace(err) {
		return "", err
	}
	plan, err := d.findPlan(v.ctx, v.Plan.Name)
	if err != nil {
		// The plan is repaired all the same. Its settings may be among the lost facts.
		plan = &planView{Plan: v.Plan.Plan, Unreadable: true}
	}
	plan.Repaired = repaired
	v.Plan = plan
	return "", nil
}
