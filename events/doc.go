// Package events defines all that crosses Timefence's bus, as CloudEvents 1.0
// in JSON.
//
// A [Fact] comes from outside: an order, a forecast, a purchase, a setting or
// a tick. It is published to [FactsSubject], or sent over HTTP. Every other
// event is a [Payload] that a service derives from facts and files under a
// [Topic].
//
// Intake alone reads facts. It gives each a [Verdict], and the verdict on an
// accepted fact holds its [Effect], on which the other services act. When a period
// closes, one cycle passes through the services as these events, in order:
// [PeriodClosed], [Version], [PeriodBuilt], [Proposed] and [CycleMeasured]. Where
// step 3 may build less than is booked, [BacklogLeft] and [PeriodDelivered] come
// before the last.
//
// An event's dataversion attribute is the version of its data, 1 where it is
// absent. Within a version fields are only added, so readers ignore those that
// they do not know.
package events
