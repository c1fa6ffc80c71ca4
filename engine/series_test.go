package engine_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/timefence/timefence/engine"
)

func TestSeriesActsAsAMap(t *testing.T) {
	period := rapid.Map(rapid.IntRange(-8, 8), func(j int) engine.Period { return engine.Period(j) })
	quantity := rapid.Float64Range(0, 100)
	rapid.Check(t, func(t *rapid.T) {
		var s engine.Series
		want := map[engine.Period]float64{}
		for range 20 {
			j, q := period.Draw(t, "period"), quantity.Draw(t, "quantity")
			switch rapid.IntRange(0, 3).Draw(t, "operation") {
			case 0:
				s.Set(j, q)
				want[j] = q
			case 1:
				s.Add(j, q)
				want[j] += q
			case 2:
				s.Overlay(engine.Series{From: j, Values: []float64{q, 0}})
				want[j], want[j+1] = q, 0
			default:
				wantNumbers(t, "span", s.Span(j, j+2), want[j], want[j+1])
			}
			total := 0.0
			for j := engine.Period(-10); j <= 10; j++ {
				wantNumber(t, "value", s.At(j), want[j])
				total += want[j]
			}
			wantNumber(t, "sum", s.Sum(), total)
		}
	})
}

func TestSinceCopiesTheTail(t *testing.T) {
	s := engine.Series{From: 2, Values: []float64{1, 2, 3}}
	for from, want := range map[engine.Period][]float64{0: {0, 1, 2, 3}, 3: {0, 0, 2, 3}, 5: {0, 0, 0, 0}} {
		tail := s.Since(from)
		tail.Add(4, 10)
		want[3] += 10
		wantNumbers(t, "tail", tail.Span(1, 5), want...)
		wantNumbers(t, "original", s.Values, 1, 2, 3)
	}
}
