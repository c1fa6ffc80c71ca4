package report

import (
	"fmt"
	"io"

	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

// Preview prints what closing the open period now would freeze, build and buy.
func Preview(w io.Writer, p twin.Preview) {
	quantity := format.Quantity
	fmt.Fprintf(w, "If %s closed now\n\n", p.Row.Period)
	t := Table{Header: []string{"Period", "Zone", "To build", "Forecast"}, Text: []int{0, 1}}
	for _, planned := range p.Horizon {
		t.Add(planned.Period, string(planned.Zone), quantity(planned.Quantity), quantity(planned.Forecast))
	}
	t.Write(w)

	for _, sentence := range p.Sentences() {
		fmt.Fprintln(w, sentence)
	}

	switch {
	case p.Need == nil: // the plan buys only every few periods
		fmt.Fprintln(w, "This period's close does not buy.")
	case len(p.Proposals) == 0:
		fmt.Fprintf(w, "Nothing would need to be bought.\n  %s\n", supply.ExplainNeed(p.Need))
	}
	for _, proposal := range p.Proposals {
		fmt.Fprintf(w, "\nBuy %s from %s, due %s\n  %s\n",
			quantity(proposal.Quantity), Plain(proposal.Supplier), proposal.Due, proposal.Reason)
	}
}

// Promise prints when a quantity could be built.
func Promise(w io.Writer, p twin.Promise) { fmt.Fprintln(w, p.Reason, "Nothing was booked.") }
