package twin

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// supplyLog is what allocation has published, as far as it has been read.
type supplyLog struct {
	// open is the period that allocation has open.
	open    engine.Period
	outlook supply.Outlook
	// purchases has an entry for each change of a purchase, so the last entry with an
	// id says how that purchase stands.
	purchases []supply.Purchase
	// cycles holds the cycles that proposed something.
	cycles []*events.Proposed
	// purchasesBefore has, for each of those cycles, the number of entries in purchases by then.
	purchasesBefore []int
}

func foldSupply(log *supplyLog, record *bus.Record) error {
	payload, err := record.Payload()
	if err != nil {
		return err
	}
	switch event := payload.(type) {
	case *events.PurchasesChanged:
		log.outlook = event.Outlook
		log.purchases = append(log.purchases, event.Purchases...)
	case *events.Proposed:
		log.open = event.Cycle + 1
		log.outlook = event.Outlook
		log.purchases = append(log.purchases, event.Purchases...)
		if len(event.Proposals) > 0 {
			// The copy leaves out the event's outlook and purchases, to save memory.
			cycle := &events.Proposed{Cycle: event.Cycle, Period: event.Period, Allocation: event.Allocation}
			log.cycles = append(log.cycles, cycle)
			log.purchasesBefore = append(log.purchasesBefore, len(log.purchases))
		}
	}
	return nil
}

// knownAtClose returns the entries of purchases that stood when a cycle made its proposals.
func (log *supplyLog) knownAtClose(t engine.Period) []supply.Purchase {
	for i, cycle := range log.cycles {
		if cycle.Cycle == t {
			return log.purchases[:log.purchasesBefore[i]]
		}
	}
	return nil
}

// current returns each purchase as it now stands, oldest first.
func (log *supplyLog) current() []supply.Purchase {
	var purchases []supply.Purchase
	index := map[string]int{}
	for _, purchase := range log.purchases {
		if i, ok := index[purchase.ID]; ok {
			purchases[i] = purchase
		} else {
			index[purchase.ID] = len(purchases)
			purchases = append(purchases, purchase)
		}
	}
	return purchases
}
