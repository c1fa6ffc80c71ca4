package events

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

const (
	// SpecVersion is the version of CloudEvents.
	SpecVersion = "1.0"
	// DataVersion is the newest version of event data that this release knows.
	DataVersion = 1

	// MaxIDLength bounds, in bytes, an event's id and source and the ids in its data.
	MaxIDLength = 256
	// MaxDataSize bounds, in bytes, the data of one fact. That of [PlanConfigured] may be
	// as large as a plan file; see [CheckSettingsSize].
	MaxDataSize = 256 << 10
	// MaxDepth bounds how deeply the data of one fact is nested.
	MaxDepth = 32
	// MaxBatch bounds the facts in one request or message.
	MaxBatch = 10_000
	// MaxPriority bounds an order's priority, above and below 0.
	MaxPriority = 1_000_000
)

// Fact is a CloudEvent that tells Timefence something about a plan. The same
// Source and ID again is a duplicate, however much later.
type Fact struct {
	SpecVersion string   `json:"specversion"`
	Source      string   `json:"source"`
	ID          string   `json:"id"`
	Type        FactType `json:"type"`
	// Time is when it happened in the business. Without it, the fact belongs to
	// the open period.
	Time time.Time `json:"time,omitzero"`
	// AuthID says who sent it, as in the CloudEvents authentication extension.
	AuthID      string         `json:"authid,omitzero"`
	DataVersion int            `json:"dataversion,omitzero"`
	Data        jsontext.Value `json:"data"`
}

// NewFact wraps data in a CloudEvent. It fails on data that JSON cannot hold,
// such as NaN.
func NewFact(source, id string, at time.Time, data FactData) (Fact, error) {
	encoded, err := json.Marshal(data, json.Deterministic(true))
	if err != nil {
		return Fact{}, fmt.Errorf("encode fact %s: %w", id, err)
	}
	return Fact{SpecVersion: SpecVersion, Source: source, ID: id, Type: data.FactType(), Time: at, Data: encoded}, nil
}

// CheckEnvelope returns an error unless the fact is a CloudEvent with the source, id
// and type that identify it. [Fact.Decode] checks the rest.
func (f *Fact) CheckEnvelope() error {
	if f.SpecVersion != SpecVersion {
		return fmt.Errorf("specversion is %.20q; it must be %q", f.SpecVersion, SpecVersion)
	}
	return cmp.Or(
		checkID("source", f.Source),
		checkID("id", f.ID),
		checkID("type", string(f.Type)),
		checkText("authid", f.AuthID))
}

// Decode returns the fact's data, after every check that needs no plan. Intake may
// still reject the fact. The error is a sentence for the sender, which names the
// field at fault.
//
// An order's customer, priority or reason that cannot be read is left out, if the
// rest of the fact stands without it. [Ignored] then says so.
func (f *Fact) Decode() (FactData, error) {
	_, known := factTypes[f.Type]
	switch {
	case !known:
		return nil, fmt.Errorf("type %q is unknown; the types are %s", f.Type, listFactTypes())
	case f.DataVersion < 0 || f.DataVersion > DataVersion:
		return nil, fmt.Errorf("dataversion is %d, but this release reads %d", f.DataVersion, DataVersion)
	case len(f.Data) > f.Type.maxDataSize():
		return nil, fmt.Errorf("data has %d bytes; the limit is %d", len(f.Data), f.Type.maxDataSize())
	case f.Data.Kind() != '{':
		return nil, errors.New("data must be a JSON object")
	case tooDeep(f.Data):
		return nil, fmt.Errorf("data is nested more than %d levels deep", MaxDepth)
	}
	data, err := f.decodeData()
	if err != nil && f.Type.hasExtras() {
		if rest := f.decodeWithoutBadExtras(); rest != nil {
			return rest, nil
		}
	}
	return data, err
}

// decodeData reads and checks the data of a fact whose type is known.
func (f *Fact) decodeData() (FactData, error) {
	data := f.Type.New()
	if err := json.Unmarshal(f.Data, data); err != nil {
		return nil, explain("data", err)
	}
	return data, data.check()
}

// tooDeep reports whether data is nested more than [MaxDepth] levels deep. A waiting
// fact's data is stored inside its verdict, which must stay within the JSON
// library's own limit.
func tooDeep(data jsontext.Value) bool {
	// Most facts have too few brackets to be worth scanning.
	if bytes.Count(data, []byte("{"))+bytes.Count(data, []byte("[")) <= MaxDepth {
		return false
	}
	decoder := jsontext.NewDecoder(bytes.NewBuffer(data))
	for decoder.StackDepth() <= MaxDepth {
		if _, err := decoder.ReadToken(); err != nil {
			return false
		}
	}
	return true
}
