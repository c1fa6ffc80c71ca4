// Package orderbook follows single orders through steps 1 and 2 of the model.
//
// Package engine decides on period totals alone. A [Book] keeps those totals, and
// beside them the orders that make them up. Each quantity ordered is a [Lot], with
// a [Part] in each period that is to build some of it.
//
// While a period is open, [Book.Apply] books each [Change]. To close the period,
// [Decide] runs the engine's steps on a copy of the totals, [Book.Explain] says
// why the plan has moved, and [Book.Close] works out whose units each cut falls on.
// Deciding is kept apart from closing, so that a service which recovers can carry
// out a recorded decision without making it again.
//
// Where step 3 may build less than is booked, [Book.Settle] then takes its output,
// and works out whose units wait. A part that waits keeps its period, so the backlog
// is simply the parts of closed periods. A [Shipment] takes parts off the book.
//
// Every movement of a quantity is written to a journal, as an [Entry]. The book
// forgets an order once it is built, and [Trace] tells its [Fate] from the journal.
package orderbook
