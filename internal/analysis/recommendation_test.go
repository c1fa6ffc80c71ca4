package analysis_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/testenv"
)

// The results are stored ones without the field, so this also shows that those get it.
func TestOnlySettingsThatBeatThePresentOnesAreRecommended(t *testing.T) {
	const stored = `{"optimum": {"demand": "recorded", "limits": {"lost_pct": 2, "delayed_pct": 5},
		"difference": {"profit": {"mean": %v, "p": %v}}, "baseline": {"summary": {"lost_pct": %v}}, "broken": [%s]}}`
	const keep = "Keep your present settings. In the test periods, the best settings "
	for _, c := range []struct {
		name                 string
		gain, p, presentLost float64
		broken               string
		recommended          bool
		advice               string
	}{
		{"earns more", 9, 0, 1, "", true, "settings beat the present ones"},
		{"earns less", -9, 0, 1, "", false, keep + "do not beat them"},
		{"earns the same", 0, 1, 1, "", false, keep + "do not beat them"},
		{"earns more by luck", 9, 0.4, 1, "", false, keep + "do not beat them"},
		{"mends a limit", -9, 0, 3, "", true, "keep a limit that the present ones break: demand lost"},
		{"breaks a limit", 9, 0, 1, `"lost_pct"`, false, keep + "break a limit that yours keep: demand lost"},
		{"mends one and breaks one", 9, 0, 3, `"delayed_pct"`, false, "yours keep: demand delayed"},
		{"both break it, earns more", 9, 0, 3, `"lost_pct"`, true, "settings beat the present ones"},
		{"both break it, earns less", -9, 0, 3, `"lost_pct"`, false, keep + "do not beat them"},
	} {
		var result analysis.Result
		testenv.Check(t, json.Unmarshal(fmt.Appendf(nil, stored, c.gain, c.p, c.presentLost, c.broken), &result))
		o := result.Optimum
		if o.Recommended != c.recommended || !strings.Contains(o.Advice(), c.advice) {
			t.Errorf("%s: recommended is %v, with the advice %q", c.name, o.Recommended, o.Advice())
		}
		for _, finding := range o.Findings() {
			if !strings.Contains(finding, "the test periods") {
				t.Errorf("%s: %q does not name its periods", c.name, finding)
			}
		}
	}
}
