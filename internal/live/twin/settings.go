package twin

import (
	"context"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
)

// SettingsChange is one version of a plan's settings.
type SettingsChange struct {
	// Version counts from 1.
	Version int `json:"version"`
	// By names who made the change, where that is known.
	By     string    `json:"by,omitzero"`
	Source string    `json:"source"`
	At     time.Time `json:"at"`
	// From is the first period whose cycle used the settings.
	From string `json:"from"`
	// Changes lists what differs from the version before.
	Changes  []planfile.Difference `json:"changes"`
	Settings *engine.Model         `json:"settings"`
	// Dropped counts the simulated purchases that were dropped because the plan went
	// live. Only the answer of [Plan.Configure] has it.
	Dropped SimulatedPurchases `json:"dropped,omitzero"`
}

// foldSettings appends the settings that one of intake's records accepts.
func foldSettings(changes *[]SettingsChange, record *bus.Record) error {
	verdicts, err := findVerdicts(record, verdictsBySettings, isPresent)
	if err != nil {
		return err
	}
	for _, verdict := range verdicts {
		change := SettingsChange{
			Version:  len(*changes) + 1,
			By:       verdict.AuthID,
			Source:   verdict.Source,
			At:       verdict.Received,
			From:     verdict.Settings.Periods.Label(verdict.cycle),
			Settings: verdict.Settings,
		}
		if n := len(*changes); n > 0 {
			change.Changes = planfile.Compare((*changes)[n-1].Settings.Plan, verdict.Settings.Plan)
		}
		*changes = append(*changes, change)
	}
	return nil
}

// settingsChanges returns every version of the settings, oldest first. If there is none,
// the error is [fault.NotFound].
func (p *Plan) settingsChanges(ctx context.Context) ([]SettingsChange, error) {
	changes, err := p.settings.refresh(ctx, p, events.IntakeControl, foldSettings)
	if err == nil && len(changes) == 0 {
		// The fact that creates the plan may be stored, and not judged yet.
		p.awaitIntake(ctx)
		changes, err = p.settings.refresh(ctx, p, events.IntakeControl, foldSettings)
	}
	if err != nil {
		return nil, err
	}
	if len(changes) == 0 {
		return nil, p.noSettings(ctx)
	}
	p.remember()
	return changes, nil
}

// noSettings returns the error for a plan that has no settings.
func (p *Plan) noSettings(ctx context.Context) error {
	if outside, _ := p.Outside(ctx); outside != nil {
		return fault.NotFound.Errorf("plan %s is another system's, so it has only versions and alerts", p.Name)
	}
	return fault.NotFound.Errorf(
		"there is no plan %q; check the name, whose case counts, or create it from a plan file", p.Name)
}

// Model returns the plan's present settings. The error is [fault.NotFound] if the plan
// does not exist or is another system's, so callers also use Model to test for that.
func (p *Plan) Model(ctx context.Context) (*engine.Model, error) {
	changes, err := p.settingsChanges(ctx)
	if err != nil {
		return nil, err
	}
	return changes[len(changes)-1].Settings, nil
}

// Settings lists the versions of the plan's settings, oldest first. The error is
// [fault.Invalid] for a bad cursor.
func (p *Plan) Settings(ctx context.Context, paging Paging) (Page[SettingsChange], error) {
	changes, err := p.settingsChanges(ctx)
	if err != nil {
		return Page[SettingsChange]{}, err
	}
	return PageOf(changes, paging)
}

// presentSettings gives intake a moment to judge the facts sent so far, and returns the
// version then in force. It returns nil for a plan that has no settings.
func (p *Plan) presentSettings(ctx context.Context) (*SettingsChange, error) {
	p.awaitIntake(ctx)
	changes, err := p.settingsChanges(ctx)
	if fault.KindOf(err) == fault.NotFound {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return &changes[len(changes)-1], nil
}

// Configure creates the plan or changes its settings, and returns the version that is
// then in force. Settings that equal the present ones change nothing. Turning to reported
// receipts also drops the open simulated purchases. By names who asks.
//
// The error is [fault.Invalid] for settings that no plan can have, and [fault.Conflict]
// for a change that this plan cannot take. It can be [ErrPending].
func (p *Plan) Configure(
	ctx context.Context, by string, plan engine.Plan,
) (version SettingsChange, changed bool, err error) {
	present, err := p.presentSettings(ctx)
	if err != nil {
		return version, false, err
	}
	if present != nil && len(planfile.Compare(present.Settings.Plan, plan)) == 0 {
		return *present, false, nil
	}
	if err := events.CheckSettingsSize(&plan); err != nil {
		return version, false, fault.Invalid.Wrap(err)
	}
	verdict, dropped, err := p.requestSettings(ctx, by, present, &plan)
	if err != nil {
		return version, false, err
	}
	changes, err := p.settingsChanges(ctx)
	if err != nil {
		return version, false, err
	}
	// Whoever turns the clock on wants it to run, whatever has held it while it was off.
	wasOff := present != nil && present.Settings.Calendar.Close != engine.CloseAutomatically
	if wasOff && plan.Calendar.Close == engine.CloseAutomatically {
		if _, err := p.bus.Release(ctx, p.Name); err != nil {
			return version, false, Pending(err)
		}
	}
	version = changes[len(changes)-1]
	version.Dropped = dropped
	return version, verdict.Status == events.Accepted, nil
}
