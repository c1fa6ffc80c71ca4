package report

import (
	"io"
	"strings"
	"time"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/services/optimizer"
)

// Jobs prints a row for each job, with the settings and shocks that it asks about.
func Jobs(w io.Writer, jobs []optimizer.Job) {
	t := Table{
		Header: []string{"Job", "Submitted", "Expires", "By", "Kind", "Status", "Asks"},
		Text:   []int{0, 1, 2, 3, 4, 5, 6},
	}
	for _, job := range jobs {
		status := string(job.Status)
		if job.Status == optimizer.Running {
			status += ", " + format.Fixed(100*job.Progress, 0) + "%"
		}
		asks := strings.Join(job.Request.Terms(), "\n")
		expires := ""
		if !job.Expires.IsZero() {
			expires = job.Expires.Format(time.DateOnly)
		}
		t.Add(job.ID, job.Submitted.Format(timestampLayout), expires, job.By, string(job.Request.Kind), status, asks)
	}
	t.Write(w)
}
