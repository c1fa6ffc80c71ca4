package events

import (
	"maps"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
)

// FactType is the CloudEvents type of a [Fact].
type FactType string

// The types of fact.
const (
	TypeOrderPlaced      FactType = "timefence.order.placed"
	TypeOrderChanged     FactType = "timefence.order.changed"
	TypeOrderCancelled   FactType = "timefence.order.cancelled"
	TypeOrderShipped     FactType = "timefence.order.shipped"
	TypeLimitOverridden  FactType = "timefence.limit.overridden"
	TypeForecastRevised  FactType = "timefence.forecast.revised"
	TypePurchasePlaced   FactType = "timefence.purchase.placed"
	TypePurchaseChanged  FactType = "timefence.purchase.changed"
	TypePurchaseReceived FactType = "timefence.purchase.received"
	TypePurchaseReturned FactType = "timefence.purchase.returned"
	TypePurchaseClosed   FactType = "timefence.purchase.closed"
	TypeProposalApproved FactType = "timefence.proposal.approved"
	TypeProposalRejected FactType = "timefence.proposal.rejected"
	TypeStockCounted     FactType = "timefence.stock.counted"
	TypeSimulatedDropped FactType = "timefence.simulated.dropped"
	TypePlanConfigured   FactType = "timefence.plan.configured"
	TypePeriodTicked     FactType = "timefence.period.ticked"
	TypeVersionReported  FactType = "timefence.version.reported"
)

// FactData is the data of a fact: a pointer to one of this package's types.
type FactData interface {
	FactType() FactType
	// check returns the first fault that shows without a plan.
	check() error
}

// factTypes lists every type of fact, with a function that makes its empty data.
var factTypes = map[FactType]func() FactData{
	TypeOrderPlaced:      func() FactData { return &OrderPlaced{Quantity: missing} },
	TypeOrderChanged:     func() FactData { return new(OrderChanged) },
	TypeOrderCancelled:   func() FactData { return new(OrderCancelled) },
	TypeOrderShipped:     func() FactData { return new(OrderShipped) },
	TypeLimitOverridden:  func() FactData { return &LimitOverridden{SalesLimit: new(float64(missing))} },
	TypeForecastRevised:  func() FactData { return new(ForecastRevised) },
	TypePurchasePlaced:   func() FactData { return &PurchasePlaced{Quantity: missing} },
	TypePurchaseChanged:  func() FactData { return new(PurchaseChanged) },
	TypePurchaseReceived: func() FactData { return new(PurchaseReceived) },
	TypePurchaseReturned: func() FactData { return &PurchaseReturned{Quantity: missing} },
	TypePurchaseClosed:   func() FactData { return new(PurchaseClosed) },
	TypeProposalApproved: func() FactData { return new(ProposalApproved) },
	TypeProposalRejected: func() FactData { return new(ProposalRejected) },
	TypeStockCounted:     func() FactData { return &StockCounted{Quantity: missing} },
	TypeSimulatedDropped: func() FactData { return new(SimulatedDropped) },
	TypePlanConfigured:   func() FactData { return new(PlanConfigured) },
	TypePeriodTicked:     func() FactData { return new(PeriodTicked) },
	TypeVersionReported:  func() FactData { return new(VersionReported) },
}

// missing is what a required quantity holds before decoding, so that the check can
// tell one that was left out from 0.
var missing = engine.Undefined()

// FactTypes returns every type of fact, sorted.
func FactTypes() []FactType { return slices.Sorted(maps.Keys(factTypes)) }

// New returns empty data of this type, which must be one of [FactTypes].
func (t FactType) New() FactData { return factTypes[t]() }

// Lane returns the topic that carries the verdicts on facts of this type. Orders,
// forecasts and unknown types go to [IntakeDemand].
func (t FactType) Lane() Topic {
	switch t {
	case TypePlanConfigured, TypePeriodTicked, TypeVersionReported, TypeLimitOverridden:
		return IntakeControl
	case TypePurchasePlaced, TypePurchaseChanged, TypePurchaseReceived, TypePurchaseReturned, TypePurchaseClosed,
		TypeProposalApproved, TypeProposalRejected, TypeStockCounted, TypeSimulatedDropped:
		return IntakeSupply
	default:
		return IntakeDemand
	}
}

func listFactTypes() string {
	var names []string
	for _, t := range FactTypes() {
		names = append(names, string(t))
	}
	return strings.Join(names, ", ")
}

// FactType implements [FactData].
func (*OrderPlaced) FactType() FactType { return TypeOrderPlaced }

// FactType implements [FactData].
func (*OrderChanged) FactType() FactType { return TypeOrderChanged }

// FactType implements [FactData].
func (*OrderCancelled) FactType() FactType { return TypeOrderCancelled }

// FactType implements [FactData].
func (*OrderShipped) FactType() FactType { return TypeOrderShipped }

// FactType implements [FactData].
func (*LimitOverridden) FactType() FactType { return TypeLimitOverridden }

// FactType implements [FactData].
func (*SimulatedDropped) FactType() FactType { return TypeSimulatedDropped }

// FactType implements [FactData].
func (*ForecastRevised) FactType() FactType { return TypeForecastRevised }

// FactType implements [FactData].
func (*PurchasePlaced) FactType() FactType { return TypePurchasePlaced }

// FactType implements [FactData].
func (*PurchaseChanged) FactType() FactType { return TypePurchaseChanged }

// FactType implements [FactData].
func (*PurchaseReceived) FactType() FactType { return TypePurchaseReceived }

// FactType implements [FactData].
func (*PurchaseReturned) FactType() FactType { return TypePurchaseReturned }

// FactType implements [FactData].
func (*PurchaseClosed) FactType() FactType { return TypePurchaseClosed }

// FactType implements [FactData].
func (*ProposalApproved) FactType() FactType { return TypeProposalApproved }

// FactType implements [FactData].
func (*ProposalRejected) FactType() FactType { return TypeProposalRejected }

// FactType implements [FactData].
func (*StockCounted) FactType() FactType { return TypeStockCounted }

// FactType implements [FactData].
func (*PlanConfigured) FactType() FactType { return TypePlanConfigured }

// FactType implements [FactData].
func (*PeriodTicked) FactType() FactType { return TypePeriodTicked }

// FactType implements [FactData].
func (*VersionReported) FactType() FactType { return TypeVersionReported }
