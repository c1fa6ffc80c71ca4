package report

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/backup"
)

// Backup prints how much a backup holds. The verb says what was done with the file.
func Backup(w io.Writer, verb, path string, contents *backup.Contents) {
	fmt.Fprintf(w, "%s %s, as of %s: %s, with %s of facts, %s and %s.\n",
		verb, path, contents.Taken.Format(time.RFC3339),
		format.Count(len(contents.Plans), "plan"),
		format.Count(contents.Messages, "message"),
		format.Count(contents.Events, "event"),
		format.Count(contents.Jobs, "job"))
}

// Restore is like [Backup], and also names the plans: those that are restored, those that
// the backup has left out, and those whose clocks are held.
func Restore(w io.Writer, verb, path string, contents *backup.Contents) {
	Backup(w, verb, path, contents)
	if len(contents.Plans) > 0 {
		fmt.Fprintf(w, "Plans: %s\n", strings.Join(contents.Plans, ", "))
	}
	for _, left := range contents.LeftOut {
		fmt.Fprintf(w, "Left out: %s, which was damaged when the backup was taken. Restore it from an older one.\n",
			Plain(left.Plan))
	}
	held := contents.ClockHeld
	if len(held) == 0 {
		return
	}
	command := "'timefence release --all', or " + releaseCommand("PLAN") + " for each"
	if len(held) == 1 {
		command = releaseCommand(held[0])
	}
	fmt.Fprintf(w, "Clock held: %s\n", strings.Join(held, ", "))
	fmt.Fprintf(w, "Send the facts since the backup again, and then run %s.\n", command)
}
