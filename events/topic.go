package events

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
)

// Topic names one kind of derived event, as "service.kind".
type Topic string

// The topics, in the order in which a cycle passes through them.
const (
	// Facts is not derived: it is the log of what was sent in.
	Facts Topic = "facts"

	IntakeControl       Topic = "intake.control"
	IntakeDemand        Topic = "intake.demand"
	IntakeSupply        Topic = "intake.supply"
	IntakeClose         Topic = "intake.close"
	HorizonBookings     Topic = "horizon.bookings"
	HorizonVersion      Topic = "horizon.version"
	HorizonDelivery     Topic = "horizon.delivery"
	InventoryStock      Topic = "inventory.stock"
	InventoryOutput     Topic = "inventory.output"
	InventoryBacklog    Topic = "inventory.backlog"
	AllocationPurchases Topic = "allocation.purchases"
	AllocationProposals Topic = "allocation.proposals"
	KPICycle            Topic = "kpi.cycle"
	KPIVersion          Topic = "kpi.version"
	MonitorAlerts       Topic = "monitor.alerts"

	// These two belong to no cycle. They record what was undone.
	LogChange    Topic = "log.changed"
	LogWithdrawn Topic = "log.withdrawn"
)

// Payload is the data of a derived event.
type Payload interface {
	Topic() Topic
}

// payloads lists every derived topic, with a function that makes its empty payload.
var payloads = map[Topic]func() Payload{
	IntakeControl:       func() Payload { return &Judged{Lane: IntakeControl} },
	IntakeDemand:        func() Payload { return &Judged{Lane: IntakeDemand} },
	IntakeSupply:        func() Payload { return &Judged{Lane: IntakeSupply} },
	IntakeClose:         func() Payload { return new(PeriodClosed) },
	HorizonBookings:     func() Payload { return new(Bookings) },
	HorizonVersion:      func() Payload { return new(Version) },
	HorizonDelivery:     func() Payload { return new(PeriodDelivered) },
	InventoryBacklog:    func() Payload { return new(BacklogLeft) },
	InventoryStock:      func() Payload { return new(StockMoved) },
	InventoryOutput:     func() Payload { return new(PeriodBuilt) },
	AllocationPurchases: func() Payload { return new(PurchasesChanged) },
	AllocationProposals: func() Payload { return new(Proposed) },
	KPICycle:            func() Payload { return new(CycleMeasured) },
	KPIVersion:          func() Payload { return new(OutsideVersion) },
	MonitorAlerts:       func() Payload { return new(AlertsChanged) },
	LogChange:           func() Payload { return new(LogChanged) },
	LogWithdrawn:        func() Payload { return new(CycleWithdrawn) },
}

// Topics returns every derived topic, sorted.
func Topics() []Topic { return slices.Sorted(maps.Keys(payloads)) }

// New returns an empty payload of this topic, which must be one of [Topics].
func (t Topic) New() Payload { return payloads[t]() }

// Type returns the CloudEvents type of the topic's events.
func (t Topic) Type() string { return "timefence." + string(t) }

// Service returns the name of the service that publishes the topic.
func (t Topic) Service() string {
	service, _, _ := strings.Cut(string(t), ".")
	return service
}

// AllOf returns the pattern that matches every topic of one service.
func AllOf(service string) Topic { return Topic(service + ".*") }

// Envelope is the CloudEvent around a [Payload].
type Envelope struct {
	SpecVersion string `json:"specversion"`
	// Source is /timefence/{plan}/{service}.
	Source string `json:"source"`
	ID     string `json:"id"`
	Type   string `json:"type"`
	// Subject is the plan's name.
	Subject string `json:"subject"`
	// Time is when the event that caused this one was stored.
	Time        time.Time `json:"time"`
	DataVersion int       `json:"dataversion"`
	Data        Payload   `json:"data"`
}

// Encode writes a payload as a CloudEvent. The same arguments always give the same
// bytes. It fails on a payload that JSON cannot hold.
func Encode(plan, id string, at time.Time, payload Payload) ([]byte, error) {
	topic := payload.Topic()
	return json.Marshal(&Envelope{
		SpecVersion: SpecVersion,
		Source:      "/timefence/" + plan + "/" + topic.Service(),
		ID:          id,
		Type:        topic.Type(),
		Subject:     plan,
		Time:        at.UTC(),
		DataVersion: DataVersion,
		Data:        payload,
	}, json.Deterministic(true))
}

// Decode reads the payload of a CloudEvent that was filed under a topic. It fails
// if the event is malformed, or if its topic or dataversion needs a newer release.
func Decode(topic Topic, event []byte) (Payload, error) {
	newPayload, known := payloads[topic]
	if !known {
		return nil, fmt.Errorf("topic %s is unknown to this release; upgrade it", topic)
	}
	envelope := Envelope{Data: newPayload()}
	err := json.Unmarshal(event, &envelope)
	switch {
	case envelope.DataVersion > DataVersion: // first, since it would explain any error in the data
		return nil, fmt.Errorf("%s has dataversion %d, but this release reads %d; upgrade it",
			topic, envelope.DataVersion, DataVersion)
	case err != nil:
		return nil, fmt.Errorf("decode %s: %w", topic, err)
	case envelope.Data == nil:
		return nil, fmt.Errorf("decode %s: it has no data", topic)
	}
	return envelope.Data, nil
}
