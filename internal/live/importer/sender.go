package importer

import (
	"context"
	"crypto/rand"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/services"
)

// batchSize is how many facts are handed over at a time.
const batchSize = 1000

// Sender turns a list of items into facts, and sends them. Each fact's id is its item's
// index, so a verdict leads back to the row that it is about.
type Sender struct {
	// Source must be new to the plan for each list. Otherwise the ids would repeat, and
	// intake would drop the facts as duplicates.
	Source string
	// AuthID names who sends.
	AuthID string
}

// newSender returns a sender whose source is a prefix and a random ending.
func newSender(sourcePrefix, by string) Sender {
	return Sender{Source: sourcePrefix + rand.Text()[:10], AuthID: by}
}

// Fact returns the fact for an item that has the given index in its list.
func (s Sender) Fact(index int, item *diff.Item) (events.Fact, error) {
	fact, err := events.NewFact(s.Source+item.Basis.Suffix(), strconv.Itoa(index), item.Time, item.Data)
	fact.AuthID = s.AuthID
	return fact, err
}

// Index returns the index of the item that a fact was made of. It reports false for
// another sender's fact.
func (s Sender) Index(h *events.Header) (int, bool) {
	index, err := strconv.Atoi(h.ID)
	return index, err == nil && strings.HasPrefix(h.Source, s.Source)
}

// Send appends items to a plan's log, and returns the last message's sequence. It sends
// them in batches, so after an error the earlier ones may be stored.
func (s Sender) Send(ctx context.Context, b *bus.Bus, plan string, items []diff.Item) (sequence uint64, err error) {
	facts := make([]events.Fact, 0, batchSize)
	for i := range items {
		fact, err := s.Fact(i, &items[i])
		if err != nil {
			return 0, err
		}
		facts = append(facts, fact)
		if len(facts) == batchSize || i == len(items)-1 {
			sequence, err = b.Append(ctx, plan, facts...)
			if err != nil {
				return 0, err
			}
			facts = facts[:0]
		}
	}
	return sequence, nil
}

// Submit passes items to services that run without a bus, as if received at now. The items
// may be part of a longer list, in which first is the index of the first of them.
func (s Sender) Submit(local *services.Local, first int, items []diff.Item, now time.Time) error {
	for batch := range slices.Chunk(items, batchSize) {
		facts := make([]events.Fact, len(batch))
		for i := range batch {
			fact, err := s.Fact(first+i, &batch[i])
			if err != nil {
				return err
			}
			facts[i] = fact
		}
		body, err := json.Marshal(facts)
		if err != nil {
			return err
		}
		local.Submit(&events.Submitted{Received: now, Body: body})
		first += len(batch)
	}
	return nil
}
