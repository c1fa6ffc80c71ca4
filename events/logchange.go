package events

import (
	"time"

	"github.com/timefence/timefence/engine"
)

// ChangeKind says why a plan's log was replaced by another.
type ChangeKind string

// The kinds of change.
const (
	// Reopened withdraws the closes of some periods.
	Reopened ChangeKind = "reopened"
	// Renamed moves the plan to another name. It is announced under both names.
	Renamed ChangeKind = "renamed"
	// Deleted ends the plan, and frees its name.
	Deleted ChangeKind = "deleted"
	// Restored takes the plan from a backup.
	Restored ChangeKind = "restored"
	// Rebuilt decides lost events again, from facts that are all there.
	Rebuilt ChangeKind = "rebuilt"
	// Repaired goes on without the facts that were lost.
	Repaired ChangeKind = "repaired"
)

// LogChanged says that a plan's log has been replaced by a new generation. Some of
// the events that were announced before it may no longer hold.
type LogChanged struct {
	Kind ChangeKind `json:"kind"`
	At   time.Time  `json:"at"`
	// By names who asked for the change, where that is known.
	By     string `json:"by,omitzero"`
	Reason string `json:"reason,omitzero"`
	// From and Through are the first and the last period whose close was withdrawn.
	From    string `json:"from,omitzero"`
	Through string `json:"through,omitzero"`
	// OldName and NewName are set if the plan's name has changed.
	OldName string `json:"old_name,omitzero"`
	NewName string `json:"new_name,omitzero"`
	// Replaces is the id of the generation that has ended. A plan's first has none.
	Replaces string `json:"replaces,omitzero"`
}

// Topic implements [Payload].
func (*LogChanged) Topic() Topic { return LogChange }

// CycleWithdrawn keeps the record of a cycle whose close was withdrawn. It is not announced.
type CycleWithdrawn struct {
	Cycle engine.Period `json:"cycle"`
	Row   engine.Row    `json:"row"`
	// Generation is the id of the log that had the cycle. The reopening that replaces
	// that log says who withdrew the cycle, and why.
	Generation string `json:"generation,omitzero"`
	// Approved lists the cycle's proposals that had been approved, and stay on order.
	Approved []KeptApproval `json:"approved,omitzero"`
}

// Topic implements [Payload].
func (*CycleWithdrawn) Topic() Topic { return LogWithdrawn }

// KeptApproval is an approved purchase that has outlived the cycle which proposed it.
type KeptApproval struct {
	// PurchaseID is also the id of the proposal.
	PurchaseID string  `json:"purchase_id"`
	Supplier   string  `json:"supplier"`
	Quantity   float64 `json:"quantity"`
	// Expected is the period in which it should arrive.
	Expected string `json:"expected"`
}
