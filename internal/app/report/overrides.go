package report

import (
	"fmt"
	"io"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

// Overrides prints a row for each override, with what it does to the period's orders.
func Overrides(w io.Writer, overrides []twin.Override) {
	if len(overrides) == 0 {
		fmt.Fprintln(w, "No period is overridden.")
		return
	}
	t := Table{
		Header: []string{"Period", "Limit", "Booked", "Effect", "By", "When", "Reason"},
		Text:   []int{0, 3, 4, 5, 6},
	}
	for i := range overrides {
		o := &overrides[i]
		t.Add(
			o.Period,
			format.Quantity(o.Limit),
			format.Quantity(o.Booked),
			overrideEffect(o),
			o.By,
			o.At.Format(timestampLayout),
			o.Reason,
		)
	}
	t.Write(w)
}

// overrideEffect says what becomes of the orders above an override's limit.
func overrideEffect(o *twin.Override) string {
	excess := engine.Positive(o.Booked - o.Limit)
	switch {
	case excess == 0:
		return "the orders fit"
	case o.Frozen:
		return "frozen, so " + format.Quantity(excess) + " will be late"
	}
	return format.Quantity(excess) + " will be cut at the fence"
}
