package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/backup"
	"github.com/timefence/timefence/services/optimizer"
)

type backupFlags struct {
	out string
}

func (a *App) backupCommand() *cobra.Command {
	var f backupFlags
	cmd := &cobra.Command{
		Use:   "backup [FILE]",
		Short: "Save every plan to one file, while the server keeps running",
		Long:  "A damaged plan is left out. The file is then saved all the same, and the exit status is 1.",
		Args:  cobra.MaximumNArgs(1),
	}
	cmd.Flags().StringVar(&f.out, "out", "", "the `FILE` to write (default: timefence-DATE-TIME.backup)")
	return a.onServer(cmd, func(ctx context.Context, r *remote, args []string) error {
		return a.runBackup(ctx, r, f.path(args, a.Now()))
	})
}

// path returns the file to write. The command's argument wins over --out.
func (f *backupFlags) path(args []string, now time.Time) string {
	if len(args) == 1 && args[0] != "" {
		return args[0]
	}
	return cmp.Or(f.out, now.Format("timefence-20060102-150405.backup"))
}

// runBackup checks the backup as it arrives, and keeps the file only if it is whole.
func (a *App) runBackup(ctx context.Context, r *remote, path string) error {
	body, err := r.client.Open(ctx, client.Request{Path: "/v1/backup"})
	if err != nil {
		return err
	}
	defer body.Close()

	var contents *backup.Contents
	err = saveFile(path, ownerOnly, func(w io.Writer) error {
		checked, err := backup.Check(io.TeeReader(body, w), optimizer.CheckExport)
		if err != nil {
			// Check's errors count as bad input, but the user gave none here. Leaving
			// this one unwrapped drops its kind.
			return fmt.Errorf("nothing was saved: %s", err.Error())
		}
		contents = checked
		return nil
	})
	if err != nil {
		return err
	}
	result := backupResult{File: path, Contents: *contents}
	err = show(a, result, func(w io.Writer) { report.Backup(w, "Wrote", path, contents) })
	return errors.Join(err, leftOutError(contents.LeftOut))
}

// leftOutError returns an error that names the plans which a backup lacks, or nil if it
// lacks none. A nightly script must notice them before it removes the older backups.
func leftOutError(plans []backup.LeftOut) error {
	if len(plans) == 0 {
		return nil
	}
	lines := []string{fmt.Sprintf("the file is saved, but it lacks %s; keep the older backups",
		format.Count(len(plans), "damaged plan"))}
	for _, left := range plans {
		lines = append(lines, "  "+left.Plan+": "+left.Reason)
	}
	return errors.New(strings.Join(lines, "\n"))
}

// backupResult is what backup and restore say about their file.
type backupResult struct {
	File string `json:"file"`
	backup.Contents
}
