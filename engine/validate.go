package engine

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
)

// Bounds on a plan's settings. They sit far above real use, and keep a typing
// error from costing gigabytes.
const (
	MaxSpan         = 1000 // periods frozen, flexible, averaged, between purchases or of lead time
	MaxSuppliers    = 200
	MaxObservations = 10_000
	MaxPeriods      = 100_000 // of one simulation
	MaxReplications = 100_000
	MaxNameLength   = 200 // in bytes, also of order and purchase ids

	earliestStart, latestStart = 1970, 2100
	longestGrace               = 90 * 24 * time.Hour
	sumTolerance               = 1e-9
)

// Problem is one fault in a plan's settings.
type Problem struct {
	// Key is the setting's dotted path, with a list's entries numbered from 0.
	Key string
	// Message gives the cause and the fix.
	Message string
}

// PlanError lists all that is wrong with a plan.
type PlanError []Problem

func (e PlanError) Error() string {
	lines := make([]string, len(e))
	for i, p := range e {
		lines[i] = p.Key + ": " + p.Message
	}
	return strings.Join(lines, "\n")
}

// Validate checks every setting. The error, if any, is [PlanError].
func (p *Plan) Validate() error {
	var c checker
	c.text("name", p.Name)
	oneOf(&c, "units", p.Units, FractionalUnits, WholeUnits)
	c.whole = p.Units == WholeUnits
	c.calendar(&p.Calendar)
	c.horizon(&p.Horizon)
	c.rule("policy.flexibility", p.Policy.Flexibility)
	c.rule("policy.safety_stock", p.Policy.SafetyStock)
	c.between("policy.cover", p.Policy.Cover, 0, MaxSpan)
	c.customers(&p.Customers)
	c.supply(&p.Supply)
	c.suppliers(p.Suppliers)
	c.economics(&p.Economics)
	for _, kpi := range LimitedKPIs() {
		c.optional("limits."+string(kpi), *p.Limits.field(kpi))
	}
	c.monitor(&p.Monitor)
	c.bounds("search.flexibility", p.Search.Flexibility)
	c.bounds("search.safety_stock", p.Search.SafetyStock)
	c.span("search.cover", p.Search.Cover, 0)
	c.simulation(&p.Simulation)
	c.files(&p.Files)
	if len(c.problems) > 0 {
		return c.problems
	}
	return nil
}

func (c *checker) calendar(cal *Calendar) {
	oneOf(c, "calendar.close", cal.Close, CloseManually, CloseAutomatically)
	if grace := time.Duration(cal.Grace); grace < 0 || grace > longestGrace {
		c.fail("calendar.grace", "is %v; use a duration from 0s to %.0fh", grace, longestGrace.Hours())
	}
	if !oneOf(c, "calendar.period", cal.Period, Day, Week, Month, Quarter) {
		return
	}
	start, err := cal.Period.Parse(cal.Start)
	if err != nil {
		c.fail("calendar.start", "%v", err)
		return
	}
	if year := start.UTC().Year(); year < earliestStart || year > latestStart {
		c.fail("calendar.start", "lies in the year %d; use one from %d to %d", year, earliestStart, latestStart)
	}
}

func (c *checker) horizon(h *Horizon) {
	c.count("horizon.frozen", h.Frozen, 0, MaxSpan)
	c.count("horizon.moving_average", h.MovingAverage, 1, MaxSpan)
	oneOf(c, "horizon.sales_limit", cmp.Or(h.SalesLimit, ForecastLimit), ForecastLimit, CapacityLimit)
	c.amount("horizon.min_sales_limit", h.MinSalesLimit)
	if !c.length("horizon.placing", len(h.Placing), MaxSpan) {
		return
	}
	for k, factor := range h.Placing {
		c.between(fmt.Sprint("horizon.placing.", k), factor, 0, 1)
	}
	c.sumsToOne("horizon.placing", "the factors", sum(h.Placing))
}

func (c *checker) rule(key string, r Rule) {
	c.amount(key+".alpha", r.Alpha)
	c.amount(key+".beta", r.Beta)
}

func (c *checker) customers(cs *Customers) {
	c.between("customers.accept_negotiation", cs.AcceptNegotiation, 0, 1)
	oneOf(c, "customers.shipments", cmp.Or(cs.Shipments, SimulatedShipments), SimulatedShipments, ReportedShipments)
	if cs.Patience.Unlimited() {
		return
	}
	for _, frozen := range slices.Sorted(maps.Keys(cs.Patience)) {
		// A single number has no key of its own in the file.
		key := "customers.patience"
		if frozen != 0 || len(cs.Patience) > 1 {
			key += fmt.Sprint(".", frozen)
		}
		if frozen < 0 {
			c.fail(key, "is listed under a negative frozen length; use 0 or more")
		}
		c.quantity(key, cs.Patience[frozen])
	}
}

func (c *checker) supply(s *Supply) {
	c.count("supply.interval", s.Interval, 1, MaxSpan)
	oneOf(c, "supply.receipts", s.Receipts, SimulatedReceipts, ReportedReceipts)
	oneOf(c, "supply.netting", s.Netting, PositionNetting, ProjectedNetting)
	c.quantity("supply.opening_stock", s.OpeningStock)
	if s.MaxBackup != nil {
		c.quantity("supply.max_backup", *s.MaxBackup)
	}
}

func (c *checker) suppliers(suppliers []Supplier) {
	if !c.length("suppliers", len(suppliers), MaxSuppliers) {
		return
	}
	shares := 0.0
	names := map[string]bool{}
	for i := range suppliers {
		s := &suppliers[i]
		key := fmt.Sprint("suppliers.", i)
		c.text(key+".name", s.Name)
		if strings.TrimSpace(s.Name) == "" {
			c.fail(key+".name", "is empty; name the supplier")
		} else if names[s.Name] {
			c.fail(key+".name", "%q is listed twice; give each supplier its own name", s.Name)
		}
		names[s.Name] = true
		shares += s.Share
		c.between(key+".share", s.Share, 0, 1)
		c.leadTime(key+".lead_time", &s.LeadTime)
		c.amount(key+".unit_cost", s.UnitCost)
		c.orderSizes(key, s)
	}
	c.sumsToOne("suppliers", "the shares", shares)
}

// orderSizes checks a supplier's minimum, maximum and multiple, and that some order
// satisfies all three.
func (c *checker) orderSizes(key string, s *Supplier) {
	c.amount(key+".min_order", s.MinOrder)
	c.optional(key+".max_order", s.MaxOrder)
	c.quantity(key+".multiple", s.Multiple)
	if s.Multiple > 0 && s.Multiple < 1e-6 {
		c.fail(key+".multiple", "is %v; use 0.000001 or more, or leave it out", s.Multiple)
	}
	least := s.MinOrder
	if pack := s.pack(c.whole); pack > 0 {
		least = pack * max(1, roundUp(least/pack))
	}
	if most := orUnlimited(s.MaxOrder); most >= 0 && most < least-Epsilon {
		c.fail(key+".max_order",
			"is %v, below the smallest possible order of %v; raise it, or lower min_order or multiple", most, least)
	}
}

func (c *checker) leadTime(key string, l *LeadTime) {
	if l.Observed == nil {
		if c.count(key+".min", l.Min, 1, MaxSpan) {
			c.count(key+".max", l.Max, l.Min, MaxSpan)
		}
		return
	}
	if l.Min != 0 || l.Max != 0 {
		c.fail(key, "has both a range and observed values; keep min and max, or observed")
	}
	c.length(key+".observed", len(l.Observed), MaxObservations)
	for i, periods := range l.Observed {
		c.count(fmt.Sprint(key, ".observed.", i), periods, 0, MaxSpan)
	}
}

func (c *checker) economics(e *Economics) {
	c.text("economics.currency", e.Currency)
	c.amount("economics.price", e.Price)
	c.amount("economics.primary_backup", e.PrimaryBackup)
	c.amount("economics.negotiated_backup", e.NegotiatedBackup)
	c.amount("economics.holding", e.Holding)
	c.amount("economics.manufacturing", e.Manufacturing)
	c.amount("economics.late", e.Late)
	c.optional("economics.capacity", e.Capacity)
	c.optional("economics.max_capacity", e.MaxCapacity)
	c.between("economics.overtime_ratio", e.OvertimeRatio, 1, 100)
}

func (c *checker) monitor(m *Monitor) {
	c.between("monitor.churn_weight", m.ChurnWeight, 0.01, 1)
	c.count("monitor.window", m.Window, 1, MaxSpan)
	c.optional("monitor.churn_limit", m.ChurnLimit)
	c.between("monitor.shortage_pct", m.ShortagePct, 0.01, 100)
	if within := time.Duration(m.CloseWithin); within < time.Second {
		c.fail("monitor.close_within", "is %v; use 1s or more", within)
	}
}

func (c *checker) bounds(key string, b RuleBounds) {
	c.span(key+".alpha", b.Alpha, 0)
	c.span(key+".beta", b.Beta, 0)
}

func (c *checker) simulation(s *Simulation) {
	if c.count("simulation.periods", s.Periods, 1, MaxPeriods) {
		c.count("simulation.warmup", s.Warmup, 0, s.Periods-1)
	}
	c.count("simulation.replications", s.Replications, 1, MaxReplications)
	c.distribution("simulation.demand", &s.Demand, 0)
	c.distribution("simulation.forecast_error", &s.ForecastError, -MaxQuantity)
}

func (c *checker) distribution(key string, d *Distribution, lowest float64) {
	kinds := 0
	if d.Uniform != nil {
		kinds++
		c.span(key+".uniform", *d.Uniform, lowest)
	}
	if d.Normal != nil {
		kinds++
		c.between(key+".normal.mean", d.Normal.Mean, lowest, MaxQuantity)
		c.amount(key+".normal.sd", d.Normal.SD)
	}
	if d.Observed != nil {
		kinds++
		c.length(key+".observed", len(d.Observed), MaxObservations)
		for i, value := range d.Observed {
			c.between(fmt.Sprint(key, ".observed.", i), value, lowest, MaxQuantity)
		}
	}
	if kinds > 1 {
		c.fail(key, "names %d distributions; keep one of uniform, normal and observed", kinds)
	}
}
