package twin

import (
	"fmt"
	"math"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
)

// Sentences tells what the close would freeze and build, and which supply it would do
// without. Purchases are left to the caller, since each proposal has its own reason.
func (p *Preview) Sentences() []string {
	var sentences []string
	for _, cut := range p.Fence {
		sentences = append(sentences, cut.sentence())
	}
	if p.FollowsShipments {
		sentences = append(sentences, p.shippedSentences()...)
	} else {
		sentences = append(sentences, p.builtSentences()...)
	}
	missing := p.missingSupply()
	if missing != "" {
		sentences = append(sentences, missing)
	}
	if p.differsFromProjection() {
		sentences = append(sentences, p.projectedSentence())
	}
	return sentences
}

func (p *Preview) differsFromProjection() bool {
	backup := math.Abs(p.Projected.Backup - p.Row.PrimaryBackup)
	backlog := math.Abs(p.Projected.Backlog - p.Row.Backlog)
	return backup+backlog >= engine.Epsilon && (p.Awaited > 0 || p.FollowsShipments)
}

// projectedSentence gives the figures that the projected stock shows for the period, and
// says what they rest on.
func (p *Preview) projectedSentence() string {
	var conditions []string
	if p.Awaited > 0 {
		conditions = append(conditions, "the "+format.Quantity(p.Awaited)+" come in time")
	}
	if p.FollowsShipments {
		conditions = append(conditions, "you ship all that parts and capacity allow")
	}
	outcome := format.Quantity(p.Projected.Backup) + " come from backup"
	if p.Projected.Backlog+p.Row.Backlog > 0 {
		outcome += " and the backlog is " + format.Quantity(p.Projected.Backlog)
	}
	return "If " + strings.Join(conditions, " and ") + ", as the projection assumes, " + outcome + "."
}

func (c *NamedCut) sentence() string {
	q := format.Quantity
	freeze := fmt.Sprintf("%s would freeze with %s ordered", c.Period, q(c.Booked))
	limit := "a sales limit"
	switch c.Basis {
	case engine.NoLimit:
		return freeze + ", and no sales limit."
	case engine.CapacityBasis:
		limit = "a capacity"
	case engine.OverrideBasis:
		limit = "an override"
	default:
	}
	return fmt.Sprintf("%s against %s of %s: %s delayed, %s rescued, %s lost.",
		freeze, limit, q(c.SalesLimit), q(c.Delayed), q(c.Rescued), q(c.Lost))
}

// builtSentences describes step 3 where the model decides what is built.
func (p *Preview) builtSentences() []string {
	q := format.Quantity
	row := &p.Row
	sentences := []string{fmt.Sprintf("%s would be built, with %s from backup, leaving %s in stock.",
		q(row.Production), q(row.PrimaryBackup), q(row.Stock))}
	if row.Backlog == 0 {
		return sentences
	}
	cause := "for lack of parts"
	switch row.BacklogCause {
	case engine.ShortOfCapacity:
		cause = "for lack of capacity"
	case engine.Overridden:
		cause = "because of the override on " + row.Period
	default:
	}
	return append(sentences, fmt.Sprintf("%s would wait as backlog, %s.", q(row.Backlog), cause))
}

// shippedSentences describes step 3 where reported shipments decide what is built.
func (p *Preview) shippedSentences() []string {
	q := format.Quantity
	row := &p.Row
	shipped := q(row.Production) + " have shipped so far"
	if row.Production < 0 {
		shipped = "Corrections have undone " + q(-row.Production) + " more than have shipped so far"
	}
	sentences := []string{fmt.Sprintf("%s, which leaves %s in stock.", shipped, q(row.Stock))}
	if row.PrimaryBackup >= engine.Epsilon {
		sentences = append(sentences, fmt.Sprintf(
			"Those shipments used %s more parts than the stock held. Report the receipts, or count the stock.",
			q(row.PrimaryBackup)))
	}

	unshipped := engine.Positive(row.Backlog - p.BacklogBefore)
	becomesBacklog := q(unshipped) + " have not shipped and would become backlog"
	switch {
	case unshipped > 0 && p.BacklogBefore > 0:
		return append(sentences, becomesBacklog+", on top of "+q(p.BacklogBefore)+" from earlier periods.")
	case unshipped > 0:
		return append(sentences, becomesBacklog+".")
	case row.Backlog > 0:
		return append(sentences, q(row.Backlog)+" from earlier periods would stay in the backlog.")
	}
	return sentences
}

// missingSupply names the purchases that should be there by the close and are not, or
// returns "" if there are none.
func (p *Preview) missingSupply() string {
	var missing []string
	if p.Overdue >= engine.Epsilon {
		missing = append(missing, format.Quantity(p.Overdue)+" on order that are overdue")
	}
	if p.Awaited >= engine.Epsilon {
		awaited := fmt.Sprintf("%s that are due in %s and have not come yet", format.Quantity(p.Awaited), p.Row.Period)
		missing = append(missing, awaited)
	}
	if missing == nil {
		return ""
	}
	return "That leaves out " + strings.Join(missing, ", and ") + "."
}
