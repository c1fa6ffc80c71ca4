package cli

import (
	"time"

	"github.com/schollz/progressbar/v3"
)

// progress is a progress bar on standard error. Its zero value shows nothing.
// Its methods drop errors, since a terminal that cannot be written to is no
// reason to stop the work.
type progress struct{ bar *progressbar.ProgressBar }

// progressSteps is the number of steps from an empty bar to a full one.
const progressSteps = 1000

// newProgress returns a bar that shows only if standard error is a terminal.
func (a *App) newProgress(description string) progress {
	if !isTerminal(a.Stderr) {
		return progress{}
	}
	bar := progressbar.NewOptions(progressSteps,
		progressbar.OptionSetWriter(a.Stderr),
		progressbar.OptionSetDescription(description),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish(),
	)
	return progress{bar}
}

// count shows how many of some tasks are done.
func (p progress) count(done, total int) { p.set(float64(done) / float64(total)) }

// set shows the share of the work that is done, from 0 to 1. It stops one step
// short of the end, because a full bar would remove itself before close is called.
func (p progress) set(share float64) {
	if p.bar != nil {
		_ = p.bar.Set(min(progressSteps-1, int(share*progressSteps)))
	}
}

// close removes the bar from the terminal.
func (p progress) close() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}
