package cli

import (
	"cmp"
	"context"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/naming"
	"github.com/timefence/timefence/internal/live/twin"
)

// settingsToImport returns the settings of the plan file, or else those of the
// live plan, with --set applied. It returns nil if there is neither a plan file
// nor a --set. Without --name, it also takes the remote's plan from --plan.
func (r *remote) settingsToImport(ctx context.Context, f *planFlags) (*engine.Plan, error) {
	if f.isFile() {
		return r.settingsOfFile(ctx, f)
	}
	if r.name == "" {
		r.name = f.path
	}
	if len(f.sets) == 0 {
		return nil, nil
	}
	model, err := r.model(ctx)
	if err != nil {
		return nil, err
	}
	settings, err := planfile.Apply(model.Plan, f.sets...)
	return &settings, fault.Invalid.Wrap(err)
}

// settingsOfFile returns the settings of the plan file, with --set applied, and with what
// the live plan remembers of its files where the plan file leaves that out.
func (r *remote) settingsOfFile(ctx context.Context, f *planFlags) (*engine.Plan, error) {
	// A --set of the files may be about something that only the live plan has.
	var ofFiles, others []string
	for _, set := range f.sets {
		if strings.HasPrefix(strings.TrimSpace(set), "files") {
			ofFiles = append(ofFiles, set)
		} else {
			others = append(others, set)
		}
	}
	model, err := loadPlan(f.path, others...)
	if err != nil {
		return nil, err
	}
	if r.name == "" {
		title := cmp.Or(model.Name, stem(f.path))
		r.name = naming.Plan(title)
	}
	if err := events.CheckPlanName(r.name); err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	settings := model.Plan
	live, err := r.model(ctx)
	if err == nil {
		settings.Files = settings.Files.Keeping(live.Files)
	} else if fault.KindOf(err) != fault.NotFound {
		return nil, err
	}
	settings, err = planfile.Apply(settings, ofFiles...)
	return &settings, fault.Invalid.Wrap(err)
}

// putSettingsAfterFiles sends settings again, and keeps what the plan has come to remember
// from the files in between.
func (r *remote) putSettingsAfterFiles(ctx context.Context, settings *engine.Plan) (*twin.SettingsChange, error) {
	present, err := r.model(ctx)
	if err != nil {
		return nil, err
	}
	settings.Files = present.Files
	return r.putSettings(ctx, settings)
}

// putSettingsWithoutClock sends settings, but does not let them start automatic
// closing. Otherwise the clock would close the periods of the history before the
// files have arrived. A plan whose clock is running already gets them unchanged.
func (r *remote) putSettingsWithoutClock(ctx context.Context, settings engine.Plan) error {
	present, err := r.model(ctx)
	isNew := fault.KindOf(err) == fault.NotFound
	if err != nil && !isNew {
		return err
	}
	if isNew || present.Calendar.Close == engine.CloseManually {
		settings.Calendar.Close = engine.CloseManually
	}
	_, err = r.putSettings(ctx, &settings)
	return err
}
