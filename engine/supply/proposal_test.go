package supply_test

import (
	"testing"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
)

// The book needs 80 + 200 · 1.1 = 300 over the lead time. With 40 in stock and 60
// on order, the requirement is 200.
const usualNeed = "90 frozen − 10 rescued + 200 expected + 20 safety stock − 40 in stock − 60 on order" +
	" = 200 needed; "

// allocate runs step 4 with 60 on order, which are expected in period 4.
func allocate(t *testing.T, stock float64, sets ...string) supply.Allocation {
	t.Helper()
	pipeline := engine.Pipeline{OnOrder: 60, Expected: engine.Series{From: 4, Values: []float64{60}}}
	return supply.Allocate(newModel(t, sets...), newBook(), stock, &pipeline)
}

func TestAllocateProposesEachSuppliersShare(t *testing.T) {
	allocation := allocate(t, 40)
	wantEqual(t, "need", allocation.Need, &engine.Need{
		Firm: 80, Rescued: 10, Soft: 200, SafetyStock: 0.1, Stock: 40, OnOrder: 60, Requirement: 200,
	})
	wantList(t, "proposals", allocation.Proposals, []supply.Proposal{
		{
			ID: "2024-02-near", Supplier: "near", Quantity: 150, UnitCost: 12, Due: firstOf(time.April),
			Reason: usualNeed + "75% of that is 150",
		},
		{
			ID: "2024-02-far", Supplier: "far", Quantity: 50, UnitCost: 10, Due: firstOf(time.June),
			Reason: usualNeed + "25% of that is 50",
		},
	})
}

func TestAllocateKeepsToASuppliersOrderSizes(t *testing.T) {
	tests := []struct {
		name     string
		sets     []string
		quantity float64
		reason   string
	}{
		{"at the minimum", []string{"min_order=50"}, 50, ""},
		{"at the maximum", []string{"max_order=50"}, 50, ""},
		{"under the minimum", []string{"min_order=70"}, 70, ", raised to 70 by the minimum order"},
		{"over the maximum", []string{"max_order=30"}, 30, ", cut to 30 by the maximum order"},
		{"a whole number of packs", []string{"multiple=25"}, 50, ""},
		{"part of a pack", []string{"multiple=12"}, 60, ", rounded up to 60"},
		{"a minimum in packs", []string{"multiple=12", "min_order=70"}, 72, ", raised to 72 by the minimum order"},
		{"a maximum in packs", []string{"multiple=12", "max_order=55"}, 48, ", cut to 48 by the maximum order"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			var sets []string
			for _, set := range test.sets {
				sets = append(sets, "suppliers.far."+set)
			}
			proposals := allocate(t, 40, sets...).Proposals
			if len(proposals) != 2 {
				t.Fatalf("got %+v, want two proposals", proposals)
			}
			wantEqual(t, "the other supplier's quantity", proposals[0].Quantity, 150)
			wantEqual(t, "quantity", proposals[1].Quantity, test.quantity)
			wantEqual(t, "reason", proposals[1].Reason, usualNeed+"25% of that is 50"+test.reason)
		})
	}
}

func TestAllocateQuantities(t *testing.T) {
	type quantities = map[string]float64
	tests := []struct {
		name        string
		stock       float64
		sets        []string
		requirement float64
		want        quantities
	}{
		{"just covered", 240, nil, 0, quantities{}},
		{"no need, so no minimum order", 500, []string{"suppliers.far.min_order=70"}, 0, quantities{}},
		{
			"no share, so no minimum order", 40,
			[]string{"suppliers.near.share=1", "suppliers.far.share=0", "suppliers.far.min_order=70"},
			200, quantities{"near": 200},
		},
		{"fractions", 230, nil, 10, quantities{"near": 7.5, "far": 2.5}},
		{"whole units round up", 230, []string{"units=whole"}, 10, quantities{"near": 8, "far": 3}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			allocation := allocate(t, test.stock, test.sets...)
			wantEqual(t, "requirement", allocation.Need.Requirement, test.requirement)
			got := quantities{}
			for _, proposal := range allocation.Proposals {
				got[proposal.Supplier] = proposal.Quantity
			}
			wantEqual(t, "quantities", got, test.want)
		})
	}
}

// The 40 in stock fall 40 short in period 2, and period 3 is 120 short. Backup will
// have covered both by period 4, which needs 80 + 20 and expects 60.
func TestProjectedNettingDoesNotBuyWhatBackupCovers(t *testing.T) {
	wantEqual(t, "reason", allocate(t, 40, "supply.netting=projected").Proposals[0].Reason,
		"90 frozen − 10 rescued + 200 expected + 20 safety stock − 40 in stock − 60 on order"+
			" − 160 covered by backup"+
			" = 40 needed; 75% of that is 30")
}

func TestAProposalIsDueAfterTheMeanLeadTimeRoundedUp(t *testing.T) {
	for leadTime, want := range map[string]time.Month{
		"1":                     time.March,
		"{min: 2, max: 4}":      time.May,
		"{min: 3, max: 4}":      time.June,
		"{observed: [0, 0, 4]}": time.April, // an observed 0 counts as 1
	} {
		proposals := allocate(t, 0, "suppliers.far.lead_time="+leadTime).Proposals
		wantEqual(t, leadTime, proposals[1].Due, firstOf(want))
	}
}

func TestACycleBetweenPurchasesAllocatesNothing(t *testing.T) {
	wantEqual(t, "allocation", allocate(t, 0, "supply.interval=2"), supply.Allocation{})
}
