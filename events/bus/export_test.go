package bus

import "github.com/timefence/timefence/events"

// Rival returns a copy of a service with JetStream consumers of its own, so that
// both get every input. It stands for a replica that wakes from a pause, and still
// holds messages which have since gone to another.
func Rival(s Service) Consumer { return rival{s} }

type rival struct{ Service }

func (r rival) subscription() (string, []events.Topic) {
	name, topics := r.Service.subscription()
	return name + "-rival", topics
}
