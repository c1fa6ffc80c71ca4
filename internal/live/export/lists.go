package export

import (
	"strings"

	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

// ordersTable has a row for each order.
func ordersTable(fates []orderbook.Fate) *Table {
	return tabulate("orders", fates, func(fate *orderbook.Fate) []field {
		late := fate.Late
		if late == nil {
			late = new(orderbook.Lateness)
		}
		return []field{
			label("order_id", fate.Order),
			label("date", fate.Date.String()),
			quantity("ordered", fate.Ordered),
			quantity("built", fate.Built),
			quantity("on_book", fate.OnBook),
			quantity("lost", fate.Lost),
			quantity("cancelled", fate.Cancelled),
			quantity("cancelled_frozen", fate.CancelledFrozen),
			quantity("delayed", fate.Delayed),
			quantity("rescued", fate.Rescued),
			sentence("schedule", scheduleText(fate.Schedule)),
			sentence("story", storyText(fate.Story)),
			phrase("customer", fate.Customer),
			integer("priority", fate.Priority),
			quantity("shipped", fate.Shipped),
			quantity("shipped_beyond", fate.ShippedBeyond),
			quantity("backlog", fate.Backlog),
			label("late_since", late.Since),
			sentence("late_reason", late.Reason),
			phrase("flags", flagsText(fate.Flags)),
		}
	})
}

// flagsText returns a text such as "over_limit, over_shipped".
func flagsText(flags []orderbook.Flag) string {
	names := make([]string, len(flags))
	for i, flag := range flags {
		names[i] = string(flag)
	}
	return strings.Join(names, ", ")
}

// scheduleText returns a text such as "10 in 2024-03, 5 in 2024-04".
func scheduleText(schedule []orderbook.Slot) string {
	var parts []string
	for _, slot := range schedule {
		parts = append(parts, format.Quantity(slot.Quantity)+" in "+slot.Period)
	}
	return strings.Join(parts, ", ")
}

// maxStoryLength, in bytes, keeps a story within a spreadsheet's cell, which holds
// 32,767 characters.
const maxStoryLength = 30_000

// storyText returns a sentence for each thing that happened to an order.
func storyText(story []orderbook.Step) string {
	var sentences []string
	for _, step := range story {
		sentences = append(sentences, step.Period+": "+step.Reason+".")
	}
	text := strings.Join(sentences, " ")
	if len(text) > maxStoryLength {
		// The cut may fall within a character.
		return strings.ToValidUTF8(text[:maxStoryLength], "") + "…"
	}
	return text
}

// proposalsTable has a row for each purchase proposal.
func proposalsTable(proposals []twin.Proposal) *Table {
	return tabulate("proposals", proposals, func(p *twin.Proposal) []field {
		return []field{
			label("proposal_id", p.ID),
			label("period", p.Period),
			label("supplier", p.Supplier),
			quantity("quantity", p.Quantity),
			label("due", p.Due.String()),
			label("status", string(p.Status)),
			quantity("approved", p.Approved),
			quantity("requirement", p.Need.Requirement),
			sentence("reason", p.Reason),
		}
	})
}
