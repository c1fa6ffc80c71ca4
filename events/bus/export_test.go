package bus

import "github.com/timefence/timefence/events"

// Rival returns a service that gets every input as well, as a replica does that
// wakes with messages which have since gone to another.
func Rival(s Service) Consumer { return rival{s} }

type rival struct{ Service }

func (r rival) subscription() (string, []events.Topic) { return r.Name + "-rival", r.Reads }
