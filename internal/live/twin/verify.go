package twin

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/services"
)

// Verification compares the stored ledger with one folded afresh from the facts.
type Verification struct {
	Equal bool `json:"equal"`
	// Cycles counts the rows of the stored ledger.
	Cycles int `json:"cycles"`
	// Messages counts the messages in the log of facts.
	Messages int `json:"messages"`
	// Differences holds the first few differences, oldest first.
	Differences []Difference `json:"differences"`
	// Damage says what is lost, and what to do. The ledgers are then not compared.
	Damage string `json:"damage,omitzero"`
	// Lost names the first 100 facts that the plan has lost, as far as they are known.
	Lost []bus.LostFact `json:"lost,omitzero"`
	// Rebuilt is when stored events were last found to be lost, and decided again. They
	// may have been those of another plan.
	Rebuilt time.Time `json:"rebuilt,omitzero"`
}

// Difference is one figure on which the two ledgers disagree.
type Difference struct {
	Period string `json:"period"`
	Key    string `json:"key"`
	// Stored and Refolded are the values as JSON.
	Stored   string `json:"stored"`
	Refolded string `json:"refolded"`
}

// maxDifferences is how many differences a verification reports.
const maxDifferences = 50

// Verify runs the plan's whole log of facts through new copies of the services,
// and compares the result with the stored ledger. It first checks that no stored
// message is lost. It changes nothing itself, but the bus mends any loss that it finds.
func (p *Plan) Verify(ctx context.Context) (*Verification, error) {
	err := p.bus.Audit(ctx, p.Name)
	incident := p.bus.Incident()
	if err == nil {
		err = incident.Err()
	}
	if errors.Is(err, bus.ErrDamaged) {
		v := &Verification{Damage: err.Error()}
		if damage, ok := errors.AsType[*bus.DamageError](err); ok {
			v.Lost = damage.Lost
		}
		return v, nil
	}
	if err != nil {
		return nil, err
	}
	v, err := p.compareLedgers(ctx)
	if err == nil && incident.Events.New > 0 {
		v.Rebuilt = incident.Found
	}
	return v, err
}

func (p *Plan) compareLedgers(ctx context.Context) (*Verification, error) {
	state, err := p.State(ctx)
	if err != nil {
		return nil, err
	}
	lastFormat1, err := p.lastJudgedInFormat1(ctx)
	if err != nil {
		return nil, err
	}
	var refolded []engine.Row
	local := services.NewLocal(func(event events.Payload) {
		if cycle, ok := event.(*events.CycleMeasured); ok {
			refolded = append(refolded, cycle.Row)
		}
	}, services.Planning()...)

	v := &Verification{Cycles: len(state.Rows)}
	// due is the number of cycles that the facts had closed when the stored ledger was read.
	due := 0
	for message, err := range decoded[*events.Submitted](p.bus.Read(ctx, p.Name, 0, events.Facts)) {
		if err != nil {
			return nil, err
		}
		message.Format1 = message.Sequence <= lastFormat1
		local.Submit(message)
		v.Messages++
		if message.Sequence <= state.Sequence {
			due = len(refolded)
		}
	}
	if len(state.Rows) < due && !state.Current {
		return nil, errBehind
	}
	for i := len(state.Rows); i < due; i++ {
		v.addDifference(refolded[i].Period, "period", "open", "closed")
	}
	// Periods that closed during the reading are only in the refolded ledger, and are not compared.
	for i := range state.Rows {
		stored := &state.Rows[i]
		if i >= len(refolded) {
			v.addDifference(stored.Period, "period", "closed", "open")
			continue
		}
		if err := v.compare(stored, &refolded[i]); err != nil {
			return nil, err
		}
	}
	v.Equal = len(v.Differences) == 0
	v.Differences = v.Differences[:min(len(v.Differences), maxDifferences)]
	return v, nil
}

// lastJudgedInFormat1 returns the sequence of the last message of facts that the
// first release has judged, or 0 if it has judged none.
func (p *Plan) lastJudgedInFormat1(ctx context.Context) (uint64, error) {
	var last uint64
	for record, err := range p.verdictRecords(ctx, 0) {
		if err != nil {
			return 0, err
		}
		judged, err := bus.As[*events.Judged](&record)
		if err != nil {
			return 0, err
		}
		if judged.Rules != 0 {
			break
		}
		last = record.Cause
	}
	return last, nil
}

func (v *Verification) addDifference(period, key, stored, refolded string) {
	v.Differences = append(v.Differences, Difference{Period: period, Key: key, Stored: stored, Refolded: refolded})
}

// compare adds a difference for each figure on which two rows disagree. It goes by their
// JSON, so that it covers every figure, under the name that users know.
func (v *Verification) compare(stored, refolded *engine.Row) error {
	was, err := figuresOf(stored)
	if err != nil {
		return err
	}
	is, err := figuresOf(refolded)
	if err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(was)) {
		if !nearlyEqual(was[key], is[key]) {
			v.addDifference(stored.Period, key, string(was[key]), string(is[key]))
		}
	}
	return nil
}

// figuresOf returns the members of a row's JSON.
func figuresOf(row *engine.Row) (map[string]jsontext.Value, error) {
	encoded, err := json.Marshal(row, json.Deterministic(true))
	if err != nil {
		return nil, err
	}
	var figures map[string]jsontext.Value
	err = json.Unmarshal(encoded, &figures)
	return figures, err
}

// nearlyEqual reports whether two JSON values are equal, but for the last digits of
// their numbers. Processors round those differently.
func nearlyEqual(a, b jsontext.Value) bool {
	left := jsontext.NewDecoder(bytes.NewReader(a))
	right := jsontext.NewDecoder(bytes.NewReader(b))
	for {
		x, leftErr := left.ReadToken()
		y, rightErr := right.ReadToken()
		if leftErr != nil || rightErr != nil {
			return leftErr != nil && rightErr != nil // both must end together
		}
		if tokensDiffer(x, y) {
			return false
		}
	}
}

func tokensDiffer(x, y jsontext.Token) bool {
	const (
		number            = '0' // the kind of every number
		absoluteTolerance = 1e-6
		relativeTolerance = 1e-12
	)
	if x.Kind() != y.Kind() {
		return true
	}
	if x.Kind() != number {
		return x.String() != y.String()
	}
	p, _ := strconv.ParseFloat(x.String(), 64)
	q, _ := strconv.ParseFloat(y.String(), 64)
	return math.Abs(p-q) > absoluteTolerance+relativeTolerance*math.Abs(p)
}
