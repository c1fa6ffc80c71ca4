package twin

import (
	"context"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
)

// PurchaseStatus says how a purchase stands.
type PurchaseStatus string

// The kinds of [PurchaseStatus].
const (
	PurchaseOpen PurchaseStatus = "open"
	// PurchaseOverdue means that it is still on order after the period in which it was expected.
	PurchaseOverdue  PurchaseStatus = "overdue"
	PurchaseReceived PurchaseStatus = "received"
	// PurchaseClosed means that it ended short of its quantity.
	PurchaseClosed PurchaseStatus = "closed"
	// PurchaseDropped means that it was simulated, and still on order when the plan went live.
	PurchaseDropped PurchaseStatus = "dropped"
)

// Purchase is one order of normal supply, with its periods by name.
type Purchase struct {
	ID string `json:"purchase_id"`
	// Line and Part say which line of the ERP's purchase order this is, if that is known.
	Line     string         `json:"line,omitzero"`
	Part     string         `json:"part,omitzero"`
	Supplier string         `json:"supplier"`
	Origin   supply.Origin  `json:"origin"`
	Status   PurchaseStatus `json:"status"`
	Quantity float64        `json:"quantity"`
	Received float64        `json:"received"`
	// Open is the quantity that still counts as on order.
	Open     float64     `json:"open"`
	Proposal string      `json:"proposal_id,omitzero"`
	Placed   string      `json:"placed"`
	Due      engine.Date `json:"due,omitzero"`
	Expected string      `json:"expected"`
	// Arrives is the period of the latest receipt, or of a simulated one to come.
	Arrives string `json:"arrives,omitzero"`
}

// Name returns the id, with what tells the purchase from the other lines of its order.
func (p Purchase) Name() string {
	name := p.ID
	if p.Line != "" {
		name += ", line " + p.Line
	}
	if p.Part != "" {
		name += ", " + p.Part
	}
	return name
}

// Purchases returns the plan's purchases, oldest first.
func (s *State) Purchases() []Purchase {
	var purchases []Purchase
	label := s.Model.Periods.Label
	for _, p := range s.supply.current() {
		purchase := Purchase{
			ID:       p.ID,
			Line:     p.Line,
			Part:     p.Part,
			Supplier: p.Supplier,
			Origin:   p.Origin,
			Status:   purchaseStatus(&p, s.supply.open),
			Quantity: p.Quantity,
			Received: p.Received,
			Open:     p.Open(),
			Proposal: p.Proposal,
			Placed:   label(p.Placed),
			Due:      p.Due,
			Expected: label(p.Expected),
		}
		if p.Received > 0 || (p.Origin == supply.Simulated && !isDropped(&p)) {
			purchase.Arrives = label(p.Arrives)
		}
		purchases = append(purchases, purchase)
	}
	return purchases
}

func purchaseStatus(p *supply.Purchase, open engine.Period) PurchaseStatus {
	switch {
	case isDropped(p):
		return PurchaseDropped
	case p.Open() > 0 && p.Expected < open:
		return PurchaseOverdue
	case p.Open() > 0:
		return PurchaseOpen
	case p.Received > 0 && p.Received >= p.Quantity-engine.Epsilon:
		return PurchaseReceived
	}
	return PurchaseClosed
}

// Purchases lists the purchases of one status, or of any for "", oldest first. The open
// ones include the overdue. An approval that was withdrawn, or that the ERP's purchase
// replaced, shows only among the proposals. The error is fault.Invalid for a bad cursor.
func (p *Plan) Purchases(ctx context.Context, status PurchaseStatus, paging Paging) (Page[Purchase], error) {
	state, err := p.State(ctx)
	if err != nil {
		return Page[Purchase]{}, err
	}
	wanted := func(purchase *Purchase) bool { return purchase.listedUnder(status) }
	return filteredPage(state.Purchases(), paging, wanted)
}

func (p *Purchase) listedUnder(status PurchaseStatus) bool {
	voidApproval := p.Origin == supply.Approved && p.Status == PurchaseClosed && p.Received == 0
	switch {
	case voidApproval:
		return false
	case status == PurchaseOpen:
		return p.Open > 0
	}
	return status == "" || p.Status == status
}
