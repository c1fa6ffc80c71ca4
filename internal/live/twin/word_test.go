package twin_test

import (
	"slices"
	"testing"

	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/planner"
)

// These tests are of the planner's word: priorities, reinstating and overrides.

// impatient are the settings under which all that exceeds a sales limit is lost.
var impatient = []string{"customers.patience=0", "customers.accept_negotiation=0"}

// setLimit sets a period's limit in the name of "works", and returns the overrides in force.
func setLimit(p *planner.Planner, period string, limit *float64, reason string) []twin.Override {
	p.T.Helper()
	overrides, err := p.Override(p.Ctx, "works", period, limit, reason)
	testenv.Check(p.T, err)
	return overrides
}

func expectStep(p *planner.Planner, id, want string) {
	p.T.Helper()
	if story := p.ExpectFate(id, ""); !slices.Contains(story, want) {
		p.T.Fatalf("the story %q lacks %q", story, want)
	}
}

func TestAPriorityPutsALaterOrderFirst(t *testing.T) {
	t.Parallel()
	p := planner.New(t, impatient...)
	p.Accept(
		planner.Order("2024-01-02", "B", 100, "2024-04-10"),
		orderLine("1", 20, "2024-04-10"),
		orderLine("2", 20, "2024-04-10"))
	order, err := p.Prioritize(p.Ctx, "sales", "A", "", 0, "key account")
	testenv.Check(t, err)
	planner.Has(t, order, `"priority":0`)
	expectStep(p, "A", "priority set to 0, by sales: key account")
	p.CloseThrough("2024-01")
	p.ExpectFate("A", `"lost":0`)
	p.ExpectFate("B", `"lost":22`)

	p.ExpectNothingStored(func() {
		_, err = p.Prioritize(p.Ctx, "", "A", "3", 0, "")
		planner.Refused(t, err, fault.NotFound, `no line "3"`)
		_, err = p.Prioritize(p.Ctx, "", "A", "", 2_000_000, "")
		planner.Refused(t, err, fault.Invalid, "priority is 2000000")
	})
}

func TestReinstatingBooksEachLinesLossAgain(t *testing.T) {
	t.Parallel()
	p := planner.New(t, impatient...)
	p.Accept(
		orderLine("1", 100, "2024-04-10"),
		orderLine("2", 30, "2024-04-10"),
		orderLine("3", 5, "2024-04-10"),
		orderLine("4", 7, "2024-04-10"))
	p.CloseThrough("2024-01")
	p.ExpectFate("A", `"lost":24`)
	p.ExpectNothingStored(func() {
		_, err := p.Reinstate(p.Ctx, "sales", "A", "1", "")
		planner.Refused(t, err, fault.Conflict, `line "1" of order "A" has lost nothing`)
	})

	order, err := p.Reinstate(p.Ctx, "sales", "A", "3", "they will wait")
	testenv.Check(t, err)
	planner.Has(t, order, `"lost":19`)
	expectStep(p, "A", "5 that were lost are booked again in May, by sales: they will wait")
	_, err = p.Reinstate(p.Ctx, "sales", "A", "", "")
	testenv.Check(t, err)
	p.ExpectSchedule("A", "118 in 2024-04, 24 in 2024-05")

	_, err = p.Reinstate(p.Ctx, "sales", "A", "", "")
	planner.Refused(t, err, fault.Conflict, `order "A" has lost nothing`)
}

func TestOverridesAreListedUntilWithdrawnOrClosed(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	p.Accept(planner.Order("2024-01-05", "A", 30, "2024-06-10"))
	setLimit(p, "2024-06", new(50.0), "first thought")
	setLimit(p, "2024-08", new(0.0), "shutdown")
	setLimit(p, "2024-01", new(5.0), "")
	overrides := setLimit(p, "2024-06", new(20.0), "new press")
	planner.Each(t, overrides,
		`"period":"2024-01","sales_limit":5,"frozen":true`,
		`"period":"2024-06","sales_limit":20,"booked":30,"frozen":false,"by":"works","reason":"new press"`,
		`"period":"2024-08","sales_limit":0`)
	planner.Equal(t, "it has its time", overrides[0].At.IsZero(), false)

	p.CloseThrough("2024-01")
	planner.Each(t, setLimit(p, "2024-08", nil, ""), `"period":"2024-06"`)
	planner.Has(t, p.MustStatus(), `"overrides":1`)
	planner.Each(t, setLimit(p, "2024-06", nil, ""))
}

func TestABadOverrideStoresNothing(t *testing.T) {
	t.Parallel()
	p := planner.New(t)
	p.CloseThrough("2024-01")
	for _, bad := range []struct {
		period string
		limit  *float64
		kind   fault.Kind
		reason string
	}{
		{"2024-01", new(5.0), fault.Conflict, "2024-01 is closed"},
		{"2024-01", nil, fault.Conflict, "2024-01 is closed"},
		{"2024-W20", new(5.0), fault.Invalid, "is not a month"},
		{"2024-05", new(-1.0), fault.Invalid, "sales_limit"},
		{"2024-05", new(0.5), fault.Invalid, "whole units"},
		{"2024-05", nil, fault.NotFound, "no override of 2024-05"},
	} {
		p.ExpectNothingStored(func() {
			_, err := p.Override(p.Ctx, "", bad.period, bad.limit, "")
			planner.Refused(t, err, bad.kind, bad.reason)
		})
	}
}
