package engine_test

import (
	"testing"

	"github.com/timefence/timefence/engine"
)

func TestPlace(t *testing.T) {
	tests := []struct {
		name     string
		change   func(*plan)
		book     engine.Book
		quantity float64
		want     []float64
	}{
		{"from the fence", unchanged, engine.Book{Demand: series(5, 5)}, 10, []float64{5, 12.5, 2.5, 0, 0}},
		{"nothing frozen", frozen(0), engine.Book{}, 10, []float64{7.5, 2.5, 0, 0, 0}},
		{"later cycle", unchanged, engine.Book{Open: 1, Unfrozen: 2}, 8, []float64{0, 0, 6, 2, 0}},
		{"after a longer fence", unchanged, engine.Book{Open: 1, Unfrozen: 3}, 8, []float64{0, 0, 0, 6, 2}},
		{"whole units", wholeUnits, engine.Book{}, 9, []float64{0, 7, 2, 0, 0}},
	}
	for _, test := range tests {
		newModel(t, test.change).Place(&test.book, test.quantity)
		wantNumbers(t, test.name, test.book.Demand.Span(0, 5), test.want...)
	}
}

func TestReforecast(t *testing.T) {
	m := newModel(t)
	var book engine.Book
	cycles := []struct {
		arrived float64
		given   map[engine.Period]float64
		want    []float64
	}{
		// Periods 0 and 1 freeze at the mean of one period; a given 0 holds.
		{10, map[engine.Period]float64{3: 0, 5: 55}, []float64{10, 10, 10, 0}},
		// Period 1 has been the fence, so its revision comes too late.
		{30, map[engine.Period]float64{1: 99, 3: 33}, []float64{10, 10, 20, 33, 20}},
		// The mean is now over periods 1 and 2.
		{50, nil, []float64{10, 10, 20, 33, 40, 55}},
	}
	for _, cycle := range cycles {
		book.Arrived.Add(book.Open, cycle.arrived)
		for j, quantity := range cycle.given {
			book.Revise(j, quantity)
		}
		m.Reforecast(&book)
		m.Freeze(&book, nil)
		wantNumbers(t, "forecast", book.Forecast.Values, cycle.want...)
	}
}
