// Package demo invents plans and order histories, the same on every run.
package demo

import (
	_ "embed"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/feed"
)

//go:embed trucks.yaml
var trucks []byte

// Months is the length of the history.
const Months = 36

// Trucks returns a plan and its history, which ends with the month before now.
func Trucks(now time.Time) (*engine.Model, []feed.Item, error) {
	start := engine.Month.Label(engine.NewDate(now.Year(), now.Month()-Months, 1))
	plan, err := planfile.Parse("trucks.yaml", trucks, "calendar.start="+start)
	if err != nil {
		return nil, nil, err
	}
	g := generator{periods: plan.Calendar.Periods(), random: rand.New(rand.NewPCG(1, 2))}
	for t := engine.Period(-3); t < Months; t++ {
		g.forecast(t)
		g.orders(t)
	}
	return engine.RecordedModel(plan), g.items, nil
}

type generator struct {
	periods engine.Periods
	random  *rand.Rand
	items   []feed.Item
	placed  int
}

// demand is the expected quantity of a period: a yearly wave on a slow rise.
func demand(t engine.Period) float64 {
	return 95 + 0.3*float64(t) + 12*math.Sin(2*math.Pi*float64(t)/12)
}

// forecast revises the coming year, each quarter.
func (g *generator) forecast(t engine.Period) {
	if t < 0 || t%3 != 0 {
		return
	}
	revision := &events.ForecastRevised{Periods: map[string]engine.Figure{}}
	for j := t; j < t+12; j++ {
		// What is ordered in one period is built about four later.
		revision.Periods[g.periods.Label(j)] = engine.Figure(math.Round(demand(j-4) + 9*g.random.NormFloat64()))
	}
	g.items = append(g.items, feed.Item{Time: g.periods.Begin(t), Data: revision})
}

func (g *generator) orders(t engine.Period) {
	begin, end := g.periods.Begin(t), g.periods.Begin(t+1)
	total := math.Round(demand(t) + 14*g.random.NormFloat64())
	for sum := 0.0; sum < total; {
		g.placed++
		order := &events.OrderPlaced{OrderID: fmt.Sprintf("SO-%d", 1000+g.placed), Quantity: engine.Figure(1 + g.random.IntN(9))}
		if t < 0 || g.random.IntN(3) == 0 {
			order.Due = g.periods.First(t+3+engine.Period(g.random.IntN(3))) + 14
		}
		at := begin.Add(time.Duration(float64(end.Sub(begin)) * sum / total)).Truncate(time.Minute)
		g.items = append(g.items, feed.Item{Time: at, Data: order})
		sum += float64(order.Quantity)
	}
}
