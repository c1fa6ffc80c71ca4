// Package bus carries Timefence's events over NATS JetStream, and runs the
// loop that every service shares: consume, fold, publish, recover.
//
// # The logs
//
// A [Bus] keeps two logs: one of facts, and one of the events that services
// derive from them. Neither is ever trimmed, and all other state is a cache of
// the two. [Bus.Append] adds facts. [Bus.Read], [Bus.Last] and [Bus.Follow]
// return what is stored, as values of [Record].
//
// Each plan belongs to one of a fixed number of partitions, by a hash of its
// name. Partitions are the unit of work that the replicas of a service share.
//
// # Generations
//
// Nothing can be deleted from the logs. So a plan is restored, reopened, renamed or
// deleted by a [Copier], which writes what is to be kept where nothing reads it, and
// then stores one entry that makes the copy the plan's log (generation.go, copier.go,
// commit.go, rewrite.go). All reading goes through one generation (planlog.go).
//
// # Damage
//
// NATS drops a damaged message in silence, and may give its sequence out again. A guard
// in each process looks for that, whenever it connects and at intervals (guard.go):
//
//   - A mark, kept apart from the logs, shows a lost tail (mark.go).
//   - A scan of all messages shows gaps and flipped bits (scan.go).
//   - Before an embedded server starts, its files are checked for damage that would
//     mislead NATS itself (blockfiles.go, blockformat.go).
//   - An audit finds the plans that a loss concerns, by the [Chain] of their events
//     and causes (audit.go, chain.go).
//   - Lost events are decided again. A plan that has lost facts is set aside with its
//     [DamageError], until [Bus.Repair] (damage.go, incident.go).
//
// # The services
//
// A [Service] supplies a [Fold], which is its state for one plan. [Bus.Start]
// returns a [Runner] that does the rest. An input takes this path:
//
//   - A subscriber pulls the messages of one partition, and hands over one
//     message of each plan at a time (subscriber.go, queues.go).
//   - The loop finds the plan's state. If it has none, or may have missed an
//     input, it first catches up from a snapshot and the log (loop.go,
//     recover.go, snapshot.go).
//   - The loop applies the input to the fold, and collects the fold's answer.
//   - A writer stores the answer, unless another process has written for the
//     same service and plan in the meantime (writer.go).
//   - Only then does the subscriber acknowledge the input.
//
// A [Projection] gets its records from the same subscribers, but keeps no state
// on the bus.
//
// The bus names no particular planning event. The little that it must know of
// them, for traces and restores, is declared in package events/internal/role.
package bus
