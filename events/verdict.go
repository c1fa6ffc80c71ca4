package events

import (
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/supply"
)

// Submitted is one message of a plan's log of facts, as it was sent.
type Submitted struct {
	// Sequence is its place in the log.
	Sequence uint64
	Received time.Time
	Body     []byte
	// Format1 asks intake to judge the message as the first release did. Only a
	// verification sets it, for the messages that that release has judged.
	Format1 bool
}

// Topic implements [Payload].
func (*Submitted) Topic() Topic { return Facts }

// Judged holds intake's verdicts on a run of facts, in log order.
type Judged struct {
	// Lane is the topic that suits these facts, so that each service reads only
	// the facts that concern it.
	Lane Topic `json:"-"`
	// Cycle is the period that was open.
	Cycle    engine.Period `json:"cycle"`
	Verdicts []Verdict     `json:"verdicts"`
	Counts   Counts        `json:"counts"`
	// Rules numbers the rules by which the facts were judged; see [Rules]. It is
	// absent in the first release's events.
	Rules int `json:"rules,omitzero"`
}

// Rules numbers the rules by which this release judges facts. It rises, to the
// number of the storage format, when some fact would get another verdict than before.
const Rules = 2

// Counts says how many of a plan's facts stand in each status.
type Counts struct {
	Accepted  int `json:"accepted"`
	Duplicate int `json:"duplicate"`
	Waiting   int `json:"waiting"`
	Rejected  int `json:"rejected"`
	// LastRejected is when the latest rejected fact was received.
	LastRejected time.Time `json:"last_rejected,omitzero"`
}

// Add counts one fact.
func (c *Counts) Add(status Status) {
	switch status {
	case Accepted:
		c.Accepted++
	case Duplicate:
		c.Duplicate++
	case Waiting:
		c.Waiting++
	case Rejected:
		c.Rejected++
	}
}

// Topic implements [Payload].
func (j *Judged) Topic() Topic { return j.Lane }

// Status is how a fact ended.
type Status string

// The statuses. A waiting fact gets a second verdict when its period opens.
const (
	Accepted  Status = "accepted"
	Duplicate Status = "duplicate"
	Waiting   Status = "waiting"
	Rejected  Status = "rejected"
)

// Verdict says what became of one fact.
type Verdict struct {
	Header
	Status Status `json:"status"`
	Reason string `json:"reason,omitzero"`
	// About names the order or purchase of a fact that has no effect yet.
	About string `json:"about,omitzero"`
	// Late marks an accepted fact that was dated in a closed period.
	Late bool `json:"late,omitzero"`
	// Until is the period for which the fact waits.
	Until engine.Period `json:"until,omitzero"`
	// Data is the fact's own data. It is present only if the fact waits.
	Data jsontext.Value `json:"data,omitzero"`
	// Text is the start of what was rejected; the log of facts keeps all of it.
	Text string `json:"text,omitzero"`
	Effect
}

// Header identifies a fact. Only Sequence and Received are known of a message
// that is no CloudEvent.
type Header struct {
	Source string    `json:"source,omitzero"`
	ID     string    `json:"id,omitzero"`
	Type   FactType  `json:"type,omitzero"`
	Time   time.Time `json:"time,omitzero"`
	AuthID string    `json:"authid,omitzero"`
	// Sequence is the place of the fact's message in the log of facts.
	Sequence uint64    `json:"sequence"`
	Received time.Time `json:"received"`
}

// Effect is what an accepted fact does, in the engine's terms. At most one
// field is set.
//
// What-ifs replay effects without the services, so a new field must also reach
// package sim. The tests in services/whatif_facts_test.go fail until it does.
type Effect struct {
	Order    *orderbook.Change         `json:"order,omitzero"`
	Forecast map[engine.Period]float64 `json:"forecast,omitzero"`
	Override *engine.Override          `json:"override,omitzero"`
	Purchase *supply.Change            `json:"purchase,omitzero"`
	// DropSimulated takes the open simulated purchases off order.
	DropSimulated bool `json:"drop_simulated,omitzero"`
	// Count is the stock that a count found.
	Count    *float64      `json:"count,omitzero"`
	Settings *engine.Model `json:"settings,omitzero"`
	// Version is a plan version that another system has reported.
	Version *OutsideVersion `json:"version,omitzero"`
	// Close is the last period that a tick closes.
	Close *engine.Period `json:"close,omitzero"`
}

// PeriodClosed starts a cycle. Every fact of its period stands before it.
type PeriodClosed struct {
	Cycle  engine.Period `json:"cycle"`
	Period string        `json:"period"`
	Counts Counts        `json:"counts"`
}

// Topic implements [Payload].
func (*PeriodClosed) Topic() Topic { return IntakeClose }
