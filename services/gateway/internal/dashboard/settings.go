package dashboard

import (
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

// settingsPage has two forms: one with a field for each main setting, and one with
// the whole plan file. Under them is the history of changes.
type settingsPage struct {
	*visit
	FieldGroups []fieldGroup
	PlanFile    string
	// BaseVersion is the version of the settings from which the user began to edit
	// PlanFile. The form sends it back, so that a change by someone else is noticed.
	BaseVersion string
	// History holds the latest changes, newest first.
	History []twin.SettingsChange
}

func showSettings(v *visit) error {
	history, err := settingsHistory(v)
	if err != nil {
		return err
	}
	latest := history[len(history)-1]
	page := settingsPage{
		visit:       v,
		FieldGroups: v.fillFields(allFieldGroups(&latest.Settings.Plan)...),
		PlanFile:    string(planfile.Format(latest.Settings.Plan)),
		BaseVersion: strconv.Itoa(latest.Version),
		History:     lastOf(history, pageSize),
	}
	slices.Reverse(page.History)

	// A plan file that could not be saved is shown as it was typed.
	if v.r.PostForm.Has("file") {
		page.PlanFile = v.RawField("file")
		// A user who has been told of a conflict gets the latest version as the base, so
		// that saving again overwrites the other change.
		if v.status != http.StatusConflict {
			page.BaseVersion = v.Field("base")
		}
	}
	return render("settings", page)
}

// settingsHistory returns every version of the plan's settings, oldest first.
func settingsHistory(v *visit) ([]twin.SettingsChange, error) {
	all, err := v.Plan.Settings(v.ctx, twin.Paging{Limit: math.MaxInt})
	return all.Items, err
}

// saveSettings saves either of the page's forms.
func saveSettings(v *visit) (next string, err error) {
	readSettings := settingsFromFields
	if v.r.PostForm.Has("file") {
		readSettings = settingsFromFile
	}
	settings, err := readSettings(v)
	if err != nil {
		return "", err
	}
	version, changed, err := v.Plan.Configure(v.ctx, v.Caller.Name, settings)
	if err != nil {
		return "", err
	}
	if !changed {
		return v.Plan.Path() + "/settings?done=unchanged", nil
	}
	return v.Plan.Path() + "/settings" + doneQuery("saved", version.Dropped), nil
}

// settingsFromFields applies the fields that the user has changed to the present settings.
func settingsFromFields(v *visit) (engine.Plan, error) {
	present := &v.Plan.State.Model.Plan
	changes := v.changedSettings(allFieldGroups(present)...)
	settings, err := planfile.Apply(*present, changes...)
	return settings, fault.Invalid.Wrap(err)
}

// settingsFromFile parses the edited plan file. It reports a conflict if the settings
// have changed since the user opened the file.
func settingsFromFile(v *visit) (engine.Plan, error) {
	settings, err := parsePlanFile(v.RawField("file"))
	if err != nil {
		return engine.Plan{}, err
	}
	history, err := settingsHistory(v)
	if err != nil {
		return engine.Plan{}, err
	}
	latestVersion := len(history) // versions count from 1
	if v.Field("base") != strconv.Itoa(latestVersion) {
		return engine.Plan{}, fault.Conflict.Errorf("the settings have changed since you opened the file, " +
			"as the history shows; save again to replace them with yours")
	}
	return settings, nil
}

// parsePlanFile parses the text of a form. Its errors call that text "Plan file".
func parsePlanFile(text string) (engine.Plan, error) {
	// A browser sends each line end as CR LF, which would make the file seem larger than it is.
	text = strings.ReplaceAll(text, "\r\n", "\n")
	settings, err := planfile.Parse("Plan file", []byte(text))
	return settings, fault.Invalid.Wrap(err)
}
