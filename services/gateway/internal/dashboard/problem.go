package dashboard

import (
	"net/http"
	"strings"

	"github.com/timefence/timefence/internal/base/fault"
)

// flagsToLabels rewords an error that names a flag of the command line, so that it
// names the field of the form instead.
var flagsToLabels = strings.NewReplacer(
	"add --skip-invalid", "tick “Skip unreadable rows”",
	"add --ignore-remembered", "tick “Ignore what the plan remembers”",
	"add --remember", "tick “Remember how these files are read”",
	"add --force", "preview it again, and confirm that",
	"leave out --complete", "untick “The files hold all open rows”",
	"--complete", "“The files hold all open rows”",
	"--set ", "",
	"--column ", "“Columns”: ",
	"--where ", "“Only rows where”: ",
	"--status ", "“Statuses”: ",
	"--unit ", "“Units”: ",
	"--join", "“File to join”:",
	"--by-lag", "“Each row is a version”",
	"--date-order", "“Dates”:",
	"--decimal", "“Decimal mark”:",
	"--encoding", "“Code page”:",
	"--sheet", "“Sheet”:",
)

// setProblem makes the page that is rendered next report an error, in a banner and
// in its HTTP status. An internal error is logged as well.
func (d *Dashboard) setProblem(v *visit, err error) {
	v.status = d.StatusOf(err)
	v.Problem = flagsToLabels.Replace(err.Error())
	if v.status == http.StatusInternalServerError {
		d.Twin.Bus().Logger().ErrorContext(v.ctx, "page failed", "error", err)
	}
}

// problemPage takes the place of a page that cannot be shown at all.
type problemPage struct {
	*visit
	Heading, Detail string
}

// showProblem shows the visit's problem as a page of its own.
func showProblem(v *visit) error {
	page := problemPage{visit: v, Heading: problemHeading(v.status), Detail: v.Problem}
	v.Problem = "" // or the layout would repeat it in a banner
	return render("problem", page)
}

func problemHeading(status int) string {
	switch status {
	case http.StatusNotFound:
		return "Not found"
	case http.StatusForbidden:
		return "Not allowed"
	case http.StatusServiceUnavailable:
		return "Not available just now"
	default:
		return "That did not work"
	}
}

// showNotFound answers the addresses under /plans/ that no other route matches.
func showNotFound(*visit) error {
	return fault.NotFound.Errorf("there is no page at this address")
}
