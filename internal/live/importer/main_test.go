package importer_test

import (
	"strings"
	"sync"
	"testing"

	"github.com/timefence/timefence/internal/testenv"

	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/internal/testenv/planner"
)

func TestMain(m *testing.M) { planner.Main(m) }

// sharedImporter serves all tests, as one importer serves a whole server.
var sharedImporter = sync.OnceValue(func() *importer.Importer { return importer.New(planner.Shared()) })

func csv(lines ...string) []records.File {
	return []records.File{{Name: "export.csv", Data: []byte(strings.Join(lines, "\n") + "\n")}}
}

func importFiles(p *planner.Planner, files records.Files) *importer.Import {
	p.T.Helper()
	result, err := sharedImporter().Import(p.Ctx, p.Plan, importer.Request{By: "planner", Files: files})
	testenv.Check(p.T, err)
	return result
}

func importOrders(p *planner.Planner, lines ...string) *importer.Import {
	p.T.Helper()
	return importFiles(p, records.Files{Orders: csv(lines...)})
}
