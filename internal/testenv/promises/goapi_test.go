package promises_test

import (
	"fmt"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"

	"github.com/timefence/timefence/internal/testenv"
)

// movedPackages gives today's place of each internal package that a release's public
// API leads to. No other module can import one, so a move breaks no program.
// But apidiff tells types apart by their path, so the release gets the same move.
var movedPackages = map[string]string{
	"internal/twin":  "internal/live/twin",
	"internal/words": "internal/show/terms",
}

func TestTheGoAPIOfEveryReleaseStands(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	testenv.DependOnSource(t)
	today := loadAPI(t, testenv.Path())
	for _, commit := range releases {
		root := checkOut(t, commit)
		movePackages(t, root)
		for _, change := range loadAPI(t, root).brokenBy(today) {
			t.Errorf("this breaks programs written against %s: %s", commit, change)
		}
	}
}

func TestTheGoAPIGuardFindsBreaks(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	root := checkOut(t, firstRelease)
	released := loadAPI(t, root)
	replaceEverywhere(t, root,
		"MaxQueued", "MostQueued", // a public name
		"Attempts  int", "Attempts  int64", // a public field's type
		"ShockBaseline", "ShockBoth", // a field of two internal types, which optimizer.Job hands out
		"NewBoard", "MakeBoard", // an internal name, which is free to change
		"const MinPeriods = 6", "const MinPeriods = 7", // a public constant's value
		"const Format = 1", "const Format = 0", // the stored format, which may only rise
	)
	want := []string{
		"engine/optimize: MinPeriods: value changed from 6 to 7",
		"events/bus: Format: value changed from 1 to 0",
		"internal/analysis: Comparison.ShockBaseline: removed",
		"internal/analysis: Request.ShockBaseline: removed",
		"services/optimizer: Job.Attempts: changed from int to int64",
		"services/optimizer: MaxQueued: removed",
	}
	if got := released.brokenBy(loadAPI(t, root)); !slices.Equal(got, want) {
		t.Errorf("the guard finds\n%q, want\n%q", got, want)
	}
}

func movePackages(t *testing.T, root string) {
	for from, to := range movedPackages {
		if _, err := os.Stat(filepath.Join(root, from)); err != nil {
			continue // the release is newer than the move
		}
		testenv.Check(t, os.MkdirAll(filepath.Dir(filepath.Join(root, to)), 0o700))
		testenv.Check(t, os.Rename(filepath.Join(root, from), filepath.Join(root, to)))
		replaceEverywhere(t, root, testenv.Module+"/"+from+`"`, testenv.Module+"/"+to+`"`)
	}
}

// api holds the types of a module's packages, by import path.
type api map[string]*types.Package

func loadAPI(t *testing.T, root string) api {
	config := &packages.Config{Context: t.Context(), Dir: root, Mode: packages.NeedName | packages.NeedTypes}
	loaded, err := packages.Load(config, "./engine/...", "./events/...", "./services/...", "./internal/...")
	testenv.Check(t, err)
	result := api{}
	for _, pkg := range loaded {
		if len(pkg.Errors) > 0 {
			t.Fatalf("%s does not compile: %v", pkg.PkgPath, pkg.Errors)
		}
		result[pkg.PkgPath] = pkg.Types
	}
	return result
}

func isInternal(path string) bool {
	return strings.HasPrefix(path, testenv.Module) && strings.Contains(path, "/internal/")
}

// subject finds the name with which a message of apidiff begins, as in
// "Job.ID: removed" or "(*Job).Key: removed".
var subject = regexp.MustCompile(`\w+`)

// brokenBy lists the changes in a newer API that would break another module.
func (a api) brokenBy(newer api) []string {
	handedOut := a.internalTypesHandedOut()
	var breaks []string
	for path, pkg := range a {
		if isInternal(path) && handedOut[path] == nil {
			continue
		}
		name := strings.TrimPrefix(path, testenv.Module+"/")
		if newer[path] == nil {
			breaks = append(breaks, name+": the package is gone")
			continue
		}
		for _, change := range apidiff.Changes(pkg, newer[path]).Changes {
			visible := !isInternal(path) || slices.Contains(handedOut[path], subject.FindString(change.Message))
			if visible && !change.Compatible {
				breaks = append(breaks, name+": "+change.Message)
			}
		}
	}
	breaks = slices.DeleteFunc(breaks, raisesFormat)
	slices.Sort(breaks)
	return breaks
}

// raisesFormat reports whether a change is a rise of bus.Format. To apidiff, a new
// value of any constant is a break. But this one names the newest stored format, so
// a program that reads it expects it to rise.
func raisesFormat(change string) bool {
	var released, today int
	_, err := fmt.Sscanf(change, "events/bus: Format: value changed from %d to %d", &released, &today)
	return err == nil && today > released
}

// internalTypesHandedOut names, by package, the internal types that a public alias,
// field or result leads to. Another module can use their fields and methods, though
// it cannot import them, and apidiff alone would not look at them.
func (a api) internalTypesHandedOut() map[string][]string {
	w := typeWalk{seen: map[types.Type]bool{}, internal: map[string][]string{}}
	for path, pkg := range a {
		if isInternal(path) {
			continue
		}
		for _, name := range pkg.Scope().Names() {
			w.visitObject(pkg.Scope().Lookup(name))
		}
	}
	return w.internal
}

// typeWalk visits every type of which a caller can get a value.
type typeWalk struct {
	seen     map[types.Type]bool
	internal map[string][]string
}

func (w typeWalk) visitObject(object types.Object) {
	if object.Exported() {
		w.visit(object.Type())
	}
}

func (w typeWalk) visit(t types.Type) {
	if w.seen[t] {
		return
	}
	w.seen[t] = true
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		w.visitNamed(t)
	case *types.Struct:
		for field := range t.Fields() {
			w.visitObject(field)
		}
	case *types.Signature:
		for result := range t.Results().Variables() {
			w.visit(result.Type())
		}
	case interface{ Elem() types.Type }: // a pointer, slice, array, map or channel
		w.visit(t.Elem())
	}
}

func (w typeWalk) visitNamed(t *types.Named) {
	if pkg := t.Obj().Pkg(); pkg != nil && isInternal(pkg.Path()) {
		w.internal[pkg.Path()] = append(w.internal[pkg.Path()], t.Obj().Name())
	}
	for argument := range t.TypeArgs().Types() {
		w.visit(argument)
	}
	for method := range t.Methods() {
		w.visitObject(method)
	}
	w.visit(t.Underlying())
}
