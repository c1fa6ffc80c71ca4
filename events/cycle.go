package events

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/supply"
)

// Bookings is a chunk of the order book's journal.
type Bookings struct {
	Entries []orderbook.Entry `json:"entries"`
	// Book holds the totals after all the entries so far. It is absent where
	// another chunk follows at once.
	Book *engine.Book `json:"book,omitzero"`
}

// Topic implements [Payload].
func (*Bookings) Topic() Topic { return HorizonBookings }

// Version is a cycle's plan version, with the cut that made it.
type Version struct {
	Period string `json:"period"`
	// Periods names this period and each later one of the version.
	Periods []string `json:"periods"`
	// Plan is the quantity to build in each of those periods.
	Plan []float64 `json:"plan"`
	// Expected is the plan, raised to the forecast after the fence.
	Expected []float64 `json:"expected"`
	// Causes explain how the expected plan has changed. The first version has none.
	Causes      *orderbook.Causes `json:"causes,omitzero"`
	ChurnWeight float64           `json:"churn_weight"`
	orderbook.Decision
	// Settings are present in the first cycle for which they hold.
	Settings *engine.Model `json:"settings,omitzero"`
	// Delivery is absent if the book may fall short. [PeriodDelivered] then has it.
	Delivery engine.Delivery `json:"delivery,omitzero"`
}

// Topic implements [Payload].
func (*Version) Topic() Topic { return HorizonVersion }

// StockMoved is the warehouse after receipts or a count in the open period.
type StockMoved struct {
	Cycle engine.Period `json:"cycle"`
	Stock supply.Stock  `json:"stock"`
}

// Topic implements [Payload].
func (*StockMoved) Topic() Topic { return InventoryStock }

// PeriodBuilt is a cycle's production, backup and closing stock.
type PeriodBuilt struct {
	Cycle  engine.Period `json:"cycle"`
	Period string        `json:"period"`
	supply.Built
}

// Topic implements [Payload].
func (*PeriodBuilt) Topic() Topic { return InventoryOutput }

// BacklogLeft tells horizon what step 3 has built. It follows
// [PeriodBuilt] only in a cycle whose book may fall short, even if none is left.
type BacklogLeft struct {
	Cycle  engine.Period `json:"cycle"`
	Output engine.Output `json:"output"`
}

// Topic implements [Payload].
func (*BacklogLeft) Topic() Topic { return InventoryBacklog }

// PeriodDelivered answers [BacklogLeft], once horizon has found whose orders wait.
type PeriodDelivered struct {
	Cycle    engine.Period   `json:"cycle"`
	Delivery engine.Delivery `json:"delivery"`
}

// Topic implements [Payload].
func (*PeriodDelivered) Topic() Topic { return HorizonDelivery }

// PurchasesChanged is a chunk of purchases that facts have touched.
type PurchasesChanged struct {
	Cycle     engine.Period     `json:"cycle"`
	Purchases []supply.Purchase `json:"purchases"`
	Outlook   supply.Outlook    `json:"outlook"`
}

// Topic implements [Payload].
func (*PurchasesChanged) Topic() Topic { return AllocationPurchases }

// Proposed is a cycle's purchase proposals.
type Proposed struct {
	Cycle  engine.Period `json:"cycle"`
	Period string        `json:"period"`
	supply.Allocation
	// Purchases are the simulated ones that the cycle placed or received.
	Purchases []supply.Purchase `json:"purchases,omitempty"`
	// Outlook is the supply as the next cycle will find it, with its simulated arrivals.
	Outlook supply.Outlook `json:"outlook"`
}

// Topic implements [Payload].
func (*Proposed) Topic() Topic { return AllocationProposals }

// CycleMeasured is a cycle's row of the ledger, and its last event.
type CycleMeasured struct {
	Cycle engine.Period `json:"cycle"`
	Row   engine.Row    `json:"row"`
}

// Topic implements [Payload].
func (*CycleMeasured) Topic() Topic { return KPICycle }

// OutsideVersion is a version that another planning system has reported.
type OutsideVersion struct {
	nervousness.Version
	// Scale says whether the plan's periods are days, weeks, months, quarters or numbers.
	Scale nervousness.Scale `json:"scale"`
	// Limits are the limits with which the plan's figures are compared.
	Limits engine.Limits `json:"limits,omitzero"`
}

// Topic implements [Payload].
func (*OutsideVersion) Topic() Topic { return KPIVersion }
