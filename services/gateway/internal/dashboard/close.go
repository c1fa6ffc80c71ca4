package dashboard

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

// closePage shows what closing the open period would decide, and asks to confirm it.
type closePage struct {
	*visit
	// Preview is nil while the services stand in different periods.
	Preview *twin.Preview
	// Need is the arithmetic of what the close would propose. It is nil if it would not buy.
	Need *need
	// Ended names the periods that have ended, and so can close without force.
	Ended []closeChoice
	// Warning is set if the furthest close on offer goes past the last order.
	Warning string
	// LastDay is the last day of the open period.
	LastDay engine.Date
}

// closeChoice is a period through which the form offers to close.
type closeChoice struct {
	Period        string
	PastLastOrder bool
}

func showClose(v *visit) error {
	state := v.Plan.State
	periods := state.Model.Periods
	page := closePage{visit: v, LastDay: periods.First(state.Open+1) - 1}
	if state.Aligned {
		page.Preview = state.Preview()
		if page.Preview.Need != nil {
			page.Need = &need{*page.Preview.Need}
		}
	}
	lastOrder, err := v.Plan.LastOrder(v.ctx, state)
	if err != nil {
		return err
	}
	furthest := state.Open
	for i := range v.Plan.Status.Ended {
		furthest = state.Open + engine.Period(i)
		choice := closeChoice{Period: periods.Label(furthest), PastLastOrder: furthest > lastOrder}
		page.Ended = append(page.Ended, choice)
	}
	page.Warning = twin.WarnPastLastOrder(state.Model, furthest, lastOrder)
	return render("close", page)
}

// closePeriods closes every period through the one that the form names. Because
// the form names it, sending the form twice closes no more than it showed.
func closePeriods(v *visit) (next string, err error) {
	if !v.checked("confirm") {
		return "", fault.Invalid.Errorf("nothing was closed; tick the box to confirm")
	}
	if _, err := v.Plan.Close(v.ctx, v.Caller.Name, v.Field("through"), v.checked("force")); err != nil {
		return "", err
	}
	return v.Plan.Path() + "/waterfall?done=closed", nil
}
