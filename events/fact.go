package events

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode"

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
	// MaxDataSize bounds, in bytes, the data of one fact.
	MaxDataSize = 256 << 10
	// MaxDepth bounds how deeply the data of one fact is nested.
	MaxDepth = 32
	// MaxBatch bounds the facts in one request or message.
	MaxBatch = 10_000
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

// CheckEnvelope reports whether the fact is a CloudEvent that can be told from
// others. [Fact.Decode] checks the rest.
func (f *Fact) CheckEnvelope() error {
	if f.SpecVersion != SpecVersion {
		return fmt.Errorf("specversion is %.20q; it must be %q", f.SpecVersion, SpecVersion)
	}
	return cmp.Or(checkID("source", f.Source), checkID("id", f.ID), checkID("type", string(f.Type)), checkText("authid", f.AuthID))
}

// Decode returns the fact's data, checked as far as that needs no plan.
func (f *Fact) Decode() (FactData, error) {
	newData, known := factTypes[f.Type]
	switch {
	case !known:
		return nil, fmt.Errorf("type %q is unknown; the types are %s", f.Type, listFactTypes())
	case f.DataVersion < 0 || f.DataVersion > DataVersion:
		return nil, fmt.Errorf("dataversion is %d, but this release reads %d", f.DataVersion, DataVersion)
	case len(f.Data) > MaxDataSize:
		return nil, fmt.Errorf("data has %d bytes; the limit is %d", len(f.Data), MaxDataSize)
	case f.Data.Kind() != '{':
		return nil, errors.New("data must be a JSON object")
	case tooDeep(f.Data):
		return nil, fmt.Errorf("data is nested more than %d levels deep", MaxDepth)
	}
	data := newData()
	if err := json.Unmarshal(f.Data, data); err != nil {
		return nil, explain("data", err)
	}
	return data, data.check()
}

func tooDeep(data jsontext.Value) bool {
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

// Parsed is one entry of a message: a fact, or why it is none.
type Parsed struct {
	Fact Fact
	// Err is set where the entry is no CloudEvent; Text then holds the entry.
	Err  error
	Text []byte
}

// ParseFacts reads one CloudEvent, or a JSON array of them. Whatever the body
// holds, every part of it is in the result.
func ParseFacts(body []byte) []Parsed {
	if !bytes.HasPrefix(bytes.TrimSpace(body), []byte("[")) {
		return []Parsed{parseFact(body)}
	}
	decoder := jsontext.NewDecoder(bytes.NewBuffer(body), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	var parsed []Parsed
	_, err := decoder.ReadToken()
	for err == nil && decoder.PeekKind() != ']' {
		if len(parsed) == MaxBatch {
			return []Parsed{{Err: ErrBatchTooLong, Text: body}}
		}
		var entry jsontext.Value
		if entry, err = decoder.ReadValue(); err == nil {
			parsed = append(parsed, parseFact(entry))
		}
	}
	if err == nil && string(bytes.TrimSpace(body[decoder.InputOffset():])) != "]" {
		err = errors.New("text follows the batch")
	}
	if err != nil {
		return []Parsed{{Err: explain("the batch", err), Text: body}}
	}
	return parsed
}

// ErrBatchTooLong is the error of a batch with more than [MaxBatch] entries.
var ErrBatchTooLong = fmt.Errorf("the batch has more than %d events; split it", MaxBatch)

func parseFact(text []byte) Parsed {
	// Some SDKs send data that they were given as bytes in base64, JSON or not.
	var event struct {
		Fact
		Base64 []byte `json:"data_base64"`
	}
	err := json.Unmarshal(text, &event)
	fact := event.Fact
	if fact.Data == nil && jsontext.Value(event.Base64).IsValid() {
		fact.Data = event.Base64
	}
	if err != nil {
		err = explain("the event", err)
	} else {
		err = fact.CheckEnvelope()
	}
	if err != nil {
		return Parsed{Err: err, Text: bytes.Clone(text)}
	}
	return Parsed{Fact: fact}
}

func checkID(field, id string) error {
	if id == "" {
		return fmt.Errorf("%s is missing", field)
	}
	return checkText(field, id)
}

func checkText(field, text string) error {
	if len(text) > MaxIDLength || strings.ContainsFunc(text, unicode.IsControl) {
		return fmt.Errorf("%s must be one line of at most %d bytes", field, MaxIDLength)
	}
	return nil
}
