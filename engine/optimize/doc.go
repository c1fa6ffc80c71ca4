// Package optimize finds the policy and the suppliers' shares that earn most
// within a plan's limits, and says how far to trust the answer.
//
// [OnSampled] and [OnRecorded] state a [Problem], and [Solve] solves it. For each
// frozen length, supply interval and kind of sales limit, the search goes through
// these stages:
//
//  1. It measures a grid of flexibilities, which alone decide the paper's limited
//     KPIs, and sets aside any limit that cannot be kept (feasibility.go).
//  2. If lateness has a limit, it looks for settings that keep it, and eases the
//     limit if there are none (lateness.go).
//  3. It maximizes profit within the limits, by several runs of CMA-ES (search.go
//     and cmaes.go). Each run's best candidate is a finalist.
//  4. It measures the finalists more exactly, and keeps the best (solve.go). A plan
//     keeps its kind of sales limit unless the other is clearly better (kinds.go).
//
// A candidate that looks best on some draws is partly just lucky on them. So the
// package uses three independent sets of draws. Many candidates are compared on a
// small set, and the few finalists on a large one. The winner is then measured,
// beside the present settings, on a fresh set that played no part in choosing it.
//
// The search is a heuristic, and does not guarantee the best settings.
// [SweepLimit] and [SweepFrozen] repeat it to draw a trade-off curve.
package optimize
