// Package sim runs the model without services or a bus. It calls the same steps
// as the services do, so its figures are those that a live plan would have.
//
// There are three ways to run it:
//
//   - [Sampled] runs replications on demand that is drawn at random. It works on
//     period totals alone, and its cycles allocate nothing.
//   - [Replay] turns a plan's [History] into the ledger that the plan really had.
//   - [Recorded] answers a what-if. It replays a history with other settings from
//     some period on, and may add a [Shock].
//
// Sampled and Recorded give an [Outcome] for each replication, and [Summarize]
// and [Compare] turn outcomes into means with intervals. Two runs on the same
// [Draws] meet the same demand and lead times, so they differ by their settings
// and not by luck.
//
// Where shipments were reported, [History.Reported] says what really happened, and
// [Recorded.Fidelity] how near a what-if comes to it.
package sim
