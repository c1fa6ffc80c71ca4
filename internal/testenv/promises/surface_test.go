package promises_test

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/testenv"
)

var record = flag.String("record", "", "write the surface of the release with this `commit`")

// surface is a set of lines, each of which names something that a program can rely on.
type surface map[string]bool

func (s surface) add(words ...string) { s[strings.Join(words, " ")] = true }

// surfaceOf builds and examines a copy of the repository.
func surfaceOf(t *testing.T, root string) surface {
	s := surface{}
	program := testenv.BuildFrom(t, root)
	s.addCommands(t, program)
	s.addOutputs(t, program)
	s.addRoutes(t, root)
	s.addPages(t, root)
	s.addEvents(t, root)
	s.addFixtures(t, root)
	return s
}

func surfaceFile(commit string) string { return filepath.Join("testdata", commit+".txt") }

// missingOf returns the lines of a release's surface that s lacks.
func (s surface) missingOf(t *testing.T, commit string) []string {
	var missing []string
	for line := range strings.SplitSeq(strings.TrimSpace(string(testenv.ReadFile(t, surfaceFile(commit)))), "\n") {
		if !s[line] {
			missing = append(missing, line)
		}
	}
	return missing
}

func TestTheSurfaceOfEveryReleaseStands(t *testing.T) {
	t.Parallel()
	if *record != "" {
		recordSurface(t, *record)
	}
	testenv.DependOnSource(t)
	today := surfaceOf(t, testenv.Path())
	for _, command := range today.commandsWithoutStep() {
		t.Errorf("add a step for the command %s to script, so that its JSON fields are guarded", command)
	}
	for _, commit := range releases {
		missing := today.missingOf(t, commit)
		corrected := correctionsOf(t, commit)
		for _, line := range missing {
			if !slices.Contains(corrected, line) {
				t.Errorf("release %s has this, and today's code does not: %s", commit, line)
			}
		}
		for _, line := range corrected {
			if !slices.Contains(missing, line) {
				t.Errorf("this is listed as a correction of release %s, but is none: %s", commit, line)
			}
		}
	}
}

// correctionsOf returns the lines of a release's surface that are gone because they held
// a wrong result. Correcting one breaks no promise. The file's comments give each reason.
func correctionsOf(t *testing.T, commit string) []string {
	text := string(testenv.ReadFile(t, surfaceFile(commit+"-corrected")))
	isNoCorrection := func(line string) bool { return line == "" || strings.HasPrefix(line, "#") }
	return slices.DeleteFunc(strings.Split(text, "\n"), isNoCorrection)
}

func recordSurface(t *testing.T, commit string) {
	released := surfaceOf(t, checkOut(t, commit))
	for _, step := range script {
		if !released[outputOf(step.name)] {
			t.Fatalf("the step %q fails on %s, so its fields cannot be recorded", step.name, commit)
		}
	}
	text := strings.Join(slices.Sorted(maps.Keys(released)), "\n") + "\n"
	testenv.Check(t, os.WriteFile(surfaceFile(commit), []byte(text), 0o666))
	testenv.Check(t, os.WriteFile(surfaceFile(commit+"-corrected"), nil, 0o666))
}

func TestTheSurfaceGuardFindsBreaks(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	root := checkOut(t, firstRelease)
	replaceEverywhere(t, root,
		`"ready"`, `"healthy"`,
		`"max-lag"`, `"lag"`,
		`json:"left_out"`, `json:"skipped"`,
		`/verification`, `/check`,
		`GET /plans/{plan}/order"`, `GET /plans/{plan}/fate"`,
		`timefence.stock.counted`, `timefence.stock.taken`,
		`cancelled_frozen`, `frozen_cancelled`,
		`"churn_weight"`, `"weight"`,
		`json:"order_lines"`, `json:"order_lines,string"`,
		`"required": [`+"\n"+`        "purchase_id"`, `"required": ["due", "purchase_id"`,
	)
	fixture := filepath.Join(root, "internal", "server", "testdata", "format-1", "plans.backup")
	testenv.Check(t, os.WriteFile(fixture, []byte("written again"), 0o600))

	got := surfaceOf(t, root).missingOf(t, firstRelease)
	for _, want := range []string{
		"command ready",
		"flag serve --max-lag takes a value",
		"flag serve --max-lag is also $TIMEFENCE_MAX_LAG",
		"output of init products: $.left_out",
		"output of init: $.order_lines is a number",
		"schema purchase.changed: $.data.due may be left out",
		"route GET /v1/plans/{plan}/verification is named",
		"api OrderbookFate.cancelled_frozen is number",
		"page GET /plans/{plan}/order",
		`schema stock.counted: $.type can be "timefence.stock.counted"`,
		"schema plan: engine.Monitor.churn_weight is number",
		"fixture format-1/plans.backup",
	} {
		if !slices.ContainsFunc(got, func(line string) bool { return strings.HasPrefix(line, want) }) {
			t.Errorf("the guard does not report %q; it reports\n%s", want, strings.Join(got, "\n"))
		}
	}
	if spared := "command serve"; slices.Contains(got, spared) {
		t.Errorf("the guard reports %q, which is still there", spared)
	}
}

var fixturePath = regexp.MustCompile(`/testdata/(format-\d+/.*)`)

// addFixtures adds a hash of each stored format's fixture, so that none is ever
// written again by newer code. The server's tests check that they open whole.
func (s surface) addFixtures(t *testing.T, root string) {
	eachFile(t, filepath.Join(root, "internal"), func(path string, content []byte) {
		if match := fixturePath.FindStringSubmatch(filepath.ToSlash(path)); match != nil {
			s.add("fixture", match[1], fmt.Sprintf("%x", sha256.Sum256(content)))
		}
	})
}
