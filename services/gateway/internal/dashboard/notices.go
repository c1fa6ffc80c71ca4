package dashboard

import (
	"net/url"
	"strconv"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/show/terms"
)

// notices say what an action did. The action redirects to an address with
// ?done=KEY. The address holds only the key, and at most some numbers, so that a
// link cannot put words of its own on a page.
var notices = map[string]string{
	"approved":  "The proposal is approved, and counts as on order.",
	"rejected":  "The proposal is rejected.",
	"closed":    "The period is closed. The new version is the last row below.",
	"saved":     "The settings are saved. They hold from the next close on.",
	"unchanged": "The plan had these settings already.",
	"created":   "The plan is created.",
	"dropped":   "No simulated purchase is on order any more.",

	"shipped":         "The shipment is recorded.",
	"shipment-waits":  "The report is stored. It waits for its period to open, or for an earlier fact that does.",
	"nothing-shipped": "Nothing was left to ship.",
	"unshipped":       "The shipment is undone.",
	"prioritized":     "The priority is set.",
	"reinstated":      "What the order had lost is booked again.",
	"overridden":      "The override is set.",
	"withdrawn":       "The override is withdrawn.",

	"reopened": "The closes are withdrawn, and are kept below. Send what was missing or wrong before you close again.",
	"renamed":  "The plan is renamed. Whatever sends it facts must now switch to the new name.",
	"deleted":  "The plan is deleted. Stop whatever feeds it, or its facts will wait for the next plan of that name.",
	"released": "The clock runs again, and closes the periods that have ended.",
}

// Notice returns the notice of the action that led to this page, or "".
func (v *visit) Notice() string {
	notice := notices[v.Field("done")]
	purchases, _ := strconv.Atoi(v.Field("dropped")) // 0 if it is absent
	quantity, err := v.quantity("dropped.quantity", "")
	if notice == "" || purchases <= 0 || err != nil {
		return notice
	}
	dropped := twin.SimulatedPurchases{Purchases: purchases, Quantity: quantity}
	return notice + " Dropped " + dropped.String() + ". Upload or approve the real ones. " + terms.CountAdvice
}

// doneQuery returns the query that shows a notice, followed by how many simulated
// purchases the action has dropped.
func doneQuery(notice string, dropped twin.SimulatedPurchases) string {
	query := url.Values{"done": {notice}}
	if dropped.Purchases > 0 {
		query.Set("dropped", strconv.Itoa(dropped.Purchases))
		query.Set("dropped.quantity", format.Exact(dropped.Quantity))
	}
	return "?" + query.Encode()
}
