package engine_test

import (
	"testing"

	"github.com/timefence/timefence/engine"
)

func TestBuild(t *testing.T) {
	tests := []struct {
		name                                   string
		stock, received, rescued, backup, left float64
	}{
		{"from stock and receipts", 80, 50, 0, 0, 30},
		{"just enough", 60, 30, 10, 0, 0},
		{"short", 20, 30, 10, 40, 0},
		{"negotiated backup spares stock", 100, 0, 10, 0, 10},
	}
	for _, test := range tests {
		book := engine.Book{Open: 2, Demand: series(1, 100, 1), Rescued: series(1, test.rescued, 1)}
		want := engine.Output{
			Production: 100, Negotiated: test.rescued, Received: test.received,
			PrimaryBackup: test.backup, Stock: test.left,
		}
		if got := engine.Build(&book, test.stock, test.received); got != want {
			t.Errorf("%s: got %+v, want %+v", test.name, got, want)
		}
	}
}

func TestProjectedNettingCountsNoMoreBackupThanAPeriodMayBuy(t *testing.T) {
	m := newModel(t, func(p *plan) {
		p.Supply.Netting = engine.ProjectedNetting
		p.Supply.MaxBackup = new(30.0)
	})
	book := engine.Book{Demand: series(0, 100), Forecast: series(0, 0, 10, 10), Backlog: 5}
	m.Freeze(&book, nil)
	// The sales limit has cut period 1 to nothing, so put its demand back.
	book.Demand.Set(1, 100)
	// Period 1 lacks 85 and period 2 another 10, but each can buy only 30.
	need := m.Require(&book, 20, &engine.Pipeline{})
	wantNumbers(t, "backup and requirement", []float64{need.Backup, need.Requirement}, 60, 5+100+20-20-60)
}

func TestABacklogWaitsForPartsEvenWhereCapacityIsShortToo(t *testing.T) {
	m := newModel(t, func(p *plan) {
		p.Supply.MaxBackup = new(20.0)
		p.Economics.MaxCapacity = new(100.0)
	})
	book := m.Window(&engine.Book{Demand: series(90), Backlog: 200}, 0)
	for _, projected := range engine.Project(&book, 50, &engine.Series{}, 1) {
		got := []float64{projected.Backup, projected.Backlog, projected.WaitsForParts}
		wantNumbers(t, "backup, backlog and what waits for parts", got, 20, 220, 220)
	}
}
