// Package optimizer runs what-ifs, simulations and searches on live plans, as
// jobs on a JetStream work queue that any number of workers share. A job only
// reads its plan's log; applying its result is a change of settings like any other.
//
// Another module calls [Open], runs [Jobs.Work] for as long as it wants to be a
// worker, and asks its questions through [Jobs.For].
package optimizer

import (
	"crypto/rand"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/analysis"
)

// Name is the service's name.
const Name = "optimizer"

// Status says how a job stands.
type Status string

// The kinds of [Status].
const (
	Queued    Status = "queued"
	Running   Status = "running"
	Done      Status = "done"
	Failed    Status = "failed"
	Cancelled Status = "cancelled"
)

// Ended reports whether the status is final.
func (s Status) Ended() bool { return s != Queued && s != Running }

// Job is a question about a plan, and its answer.
type Job struct {
	ID      string           `json:"id"`
	Plan    string           `json:"plan"`
	By      string           `json:"by,omitzero"`
	Request analysis.Request `json:"request"`
	// Mark is where the plan's log stood when the job was submitted. The job reads
	// no further, so every attempt gives the same answer.
	Mark uint64 `json:"mark"`

	Status Status `json:"status" enum:"queued,running,done,failed,cancelled"`
	// Progress runs from 0 to 1.
	Progress float64 `json:"progress"`
	// Attempts counts the workers that took the job and did not hand it back.
	Attempts  int       `json:"attempts"`
	Submitted time.Time `json:"submitted"`
	Ended     time.Time `json:"ended,omitzero"`
	// Expires is when the job and its result will be removed. It is zero until the job
	// has ended, and if jobs are kept for ever.
	Expires time.Time `json:"expires,omitzero"`

	Error  string           `json:"error,omitzero"`
	Result *analysis.Result `json:"result,omitzero"`
}

// key names the job in the bucket, and in the queue's messages.
func key(plan, id string) string { return plan + "." + id }

// idSyntax keeps text that is no id out of the bucket's keys.
var idSyntax = regexp.MustCompile(`^[0-9a-z-]{1,40}$`)

// checkKey returns an error unless a plan's name and a job's id can make a key.
func checkKey(plan, id string) error {
	if !idSyntax.MatchString(id) {
		return fmt.Errorf("%.50q is not the id of a job", id)
	}
	return events.CheckPlanName(plan)
}

// idSecond is the layout of the time with which an id begins.
const idSecond = "20060102-150405"

// newID returns an id such as 20260105-093000-250abcd, so that ids sort by time.
func newID(now time.Time) string {
	stamp := strings.Replace(now.Format(idSecond+".000"), ".", "-", 1)
	return stamp + strings.ToLower(rand.Text()[:4])
}

// timeOf returns the second in which newID made an id. For other text it reports false.
func timeOf(id string) (time.Time, bool) {
	made, err := time.Parse(idSecond, id[:min(len(id), len(idSecond))])
	return made, err == nil
}
