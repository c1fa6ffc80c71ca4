// Package monitor keeps every plan's standing in view, and opens and resolves
// alerts as it changes.
//
// A [Board] visits each plan that has new events, and reads its [Entry] from what
// the services have published. The conditions of conditions.go, supply.go and
// delivery.go say which alerts hold for that entry. The board compares those with the
// alerts in the plan's log, and publishes the difference. It also watches for services
// that have stalled.
//
// Alerts are not folded from each cycle, as the ledger is. They are about the present,
// and two of them need a clock. Folding them would also flood a plan with alerts while
// its history loads.
package monitor
