package bus_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/testenv"

	"github.com/timefence/timefence/events"
)

const module = "github.com/timefence/timefence/"

// genericImports are the project's packages that the bus may import.
var genericImports = []string{"events", "events/internal/role", "internal/base/fault"}

// genericNames are the names of package events that the bus may use. None of
// them stands for a particular planning event, derived topic or type of fact.
var genericNames = []string{
	"AllOf", "CheckPlanName", "Decode", "Encode", "Fact", "Facts",
	"FactsSubject", "MaxIDLength", "Payload", "Submitted", "Topic",
}

// The loop serves every service alike. If it treated one event specially, a
// change to that event could break traces or restores without a sign.
func TestBusNamesNoPlanningEvent(t *testing.T) {
	t.Parallel()
	paths, err := filepath.Glob("*.go")
	testenv.Check(t, err)
	paths = slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") })
	if len(paths) == 0 {
		t.Fatal("no source file was found")
	}
	positions := token.NewFileSet()
	for _, path := range paths {
		file, err := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
		testenv.Check(t, err)
		for node := range ast.Preorder(file) {
			if name := planningName(node); name != "" {
				t.Errorf("%s names %s; declare what the bus needs of it in events/internal/role",
					positions.Position(node.Pos()), name)
			}
		}
	}
}

// planningName returns what a node names of planning, or "" if it is generic.
func planningName(node ast.Node) string {
	switch node := node.(type) {
	case *ast.ImportSpec:
		path, ours := strings.CutPrefix(strings.Trim(node.Path.Value, `"`), module)
		if ours && !slices.Contains(genericImports, path) {
			return "package " + path
		}
		if path == "events" && node.Name != nil {
			return "package events under another name, which hides its uses from this test"
		}
	case *ast.SelectorExpr:
		qualifier, ok := node.X.(*ast.Ident)
		if ok && qualifier.Name == "events" && !slices.Contains(genericNames, node.Sel.Name) {
			return "events." + node.Sel.Name
		}
	case *ast.BasicLit:
		if text, err := strconv.Unquote(node.Value); err == nil && spellsPlanningEvent(text) {
			return node.Value
		}
	}
	return ""
}

// spellsPlanningEvent reports whether a string is a type of fact, a derived
// topic, or the name of a service that publishes one.
func spellsPlanningEvent(text string) bool {
	for _, topic := range events.Topics() {
		if text == string(topic) || text == topic.Type() || text == topic.Service() {
			return true
		}
	}
	return slices.Contains(events.FactTypes(), events.FactType(text))
}
