// Package twin is a running plan as its users see it: what they can ask of it, and
// what they can do to it. A [Twin] stands for all the plans on a bus, and a [Plan]
// for one of them.
//
// The package decides nothing itself. To change a plan, it stores facts, and the
// services do the rest; see [Plan.Send], [Plan.Configure], [Plan.Ship] and [Plan.Close].
// It answers questions from the events that the services publish, in one of three ways:
//
//   - The present totals come from each service's latest event. [Plan.State] joins
//     them, and the status, the preview, promises and the outlook are computed from it.
//   - The settings, the overrides, the ledger and the purchases are folded from the log.
//     They are cached, so that each question reads only the events that are new.
//   - Orders and verdicts are too many to keep in memory. Each question about them
//     scans the log.
//
// Plan versions are the exception: they come from the history store.
//
// Unless its comment says otherwise, a method that needs the plan's settings fails
// with fault.NotFound if the plan does not exist. Any method that takes a context
// can fail with bus.ErrUnavailable.
package twin
