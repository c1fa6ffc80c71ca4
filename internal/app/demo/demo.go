// Package demo invents plans and their histories, which end today.
//
// Each [Business] has a plan file in the plans folder. [Business.Invent] writes its
// history period by period, as customers, a buyer and the works would make it.
// [Load] feeds all the histories to a running system, and [Trickle] then keeps orders coming.
package demo

import (
	"embed"
	"math/rand/v2"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/internal/files/diff"
)

//go:embed plans
var plans embed.FS

// Business is an invented product family.
type Business struct {
	// Name is the name of the business's plan, and of its file in the plans folder.
	Name string
	// Closed is how many closed periods the business's history has.
	Closed engine.Period

	// A period's demand follows a yearly wave around level, with random noise. The
	// wave's amplitude and the noise's standard deviation are shares of the demand.
	level, wave, noise float64
	// largestOrder is the most units that one order has.
	largestOrder int
	// disruptedAgo is how many periods ago a disruption began, in which a supplier
	// fails and demand swings. It is 0 for a business that has none.
	disruptedAgo engine.Period
	// shortAgo is how many periods ago the first supplier stopped delivering. It is 0
	// for a business that gets its parts.
	shortAgo engine.Period
}

// Businesses returns all the invented businesses. The first is the one whose KPIs
// the demo prints.
func Businesses() []Business {
	return []Business{
		{Name: "trucks", Closed: 36, level: 100, wave: 0.12, noise: 0.12, largestOrder: 9},
		{Name: "pumps", Closed: 48, level: 620, wave: 0.1, noise: 0.08, largestOrder: 40, disruptedAgo: 7},
		{Name: "switchgear", Closed: 60, level: 260, wave: 0.04, noise: 0.06, largestOrder: 16},
		{Name: "bikes", Closed: 104, level: 180, wave: 0.25, noise: 0.1, largestOrder: 24},
		{Name: "compressors", Closed: 24, level: 200, wave: 0.06, noise: 0.06, largestOrder: 30, shortAgo: 3},
	}
}

// Story is a business's settings and facts.
type Story struct {
	Model *engine.Model
	// Timeline holds each closed period's facts and its tick, and then the facts that
	// the open period has had so far.
	Timeline []diff.Item
}

// Invent returns the history that leads up to a time. Its quantities are the same
// on every run, since the random seed is fixed. It fails only if the business has no
// valid plan file, or if a fact cannot be encoded.
func (b Business) Invent(now time.Time) (*Story, error) {
	file := "plans/" + b.Name + ".yaml"
	data, err := plans.ReadFile(file)
	if err != nil {
		return nil, err
	}
	plan, err := planfile.Parse(file, data)
	if err != nil {
		return nil, err
	}
	periods := plan.Calendar.Periods()
	plan.Calendar.Start = periods.Label(periods.At(now) - b.Closed)

	random := rand.New(rand.NewPCG(uint64(b.Closed), 2))
	w := newWriter(b, engine.RecordedModel(plan), random, now)
	err = w.write()
	return &Story{Model: w.model, Timeline: w.timeline}, err
}
