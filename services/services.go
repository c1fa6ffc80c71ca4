// Package services lists the planning services, each of which has a package
// below this one.
package services

import (
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/services/allocation"
	"github.com/timefence/timefence/services/horizon"
	"github.com/timefence/timefence/services/intake"
	"github.com/timefence/timefence/services/inventory"
	"github.com/timefence/timefence/services/kpi"
)

// Planning returns the five services, in the order in which a cycle passes
// through them.
func Planning() []bus.Service {
	return []bus.Service{intake.Service(), horizon.Service(), inventory.Service(), allocation.Service(), kpi.Service()}
}

// Consumers returns what [bus.Bus.Start] needs to run the planning services
// for which wanted is true, or all of them where it is nil.
func Consumers(history kpi.History, wanted func(name string) bool) []bus.Consumer {
	var consumers []bus.Consumer
	for _, service := range Planning() {
		if wanted != nil && !wanted(service.Name) {
			continue
		}
		if consumers = append(consumers, service); service.Name == kpi.Service().Name {
			consumers = append(consumers, history.Projection())
		}
	}
	return consumers
}
