package services

import (
	"slices"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// Local runs one plan through services in the calling goroutine, with no bus.
// It decides everything afresh, and stores nothing.
type Local struct {
	services []bus.Service
	folds    []bus.Fold
	observe  func(events.Payload)
}

// NewLocal starts an empty plan. Observe sees each event as it is published,
// and must not change it.
func NewLocal(observe func(events.Payload), services ...bus.Service) *Local {
	l := &Local{services: services, observe: observe}
	for _, service := range services {
		l.folds = append(l.folds, service.New("local"))
	}
	return l
}

// Submit takes one message of facts, and returns when every service is done.
func (l *Local) Submit(message *events.Submitted) {
	for queue := []events.Payload{message}; len(queue) > 0; queue = queue[1:] {
		for i, fold := range l.folds {
			if !slices.Contains(l.services[i].Reads, queue[0].Topic()) {
				continue
			}
			fold.Apply(queue[0])
			for event := fold.Next(); event != nil; event = fold.Next() {
				l.observe(event)
				queue = append(queue, event)
			}
		}
	}
}
