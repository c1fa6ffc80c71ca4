package bus_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/testenv"
)

// copyPlan adds all of a plan's records to a copy on another bus, and does not commit that.
func copyPlan(t *testing.T, from, to *bus.Bus, plan string) *bus.Copier {
	t.Helper()
	copier, err := to.Copy(t.Context(), plan)
	testenv.Check(t, err)
	for _, topic := range []events.Topic{events.Facts, events.AllOf("*")} {
		for _, record := range collect(t, from.Read(t.Context(), plan, 0, topic)) {
			testenv.Check(t, copier.Add(t.Context(), record))
		}
	}
	return copier
}

func TestACopyShowsOnlyOnceItIsCommitted(t *testing.T) {
	t.Parallel()
	old, fresh := open(t, bus.Config{}), open(t, bus.Config{})
	start(t, old, new(tally).service())
	// It would count in tens, if it decided anything again.
	start(t, fresh, (&tally{step: 10}).service())
	send(t, old, "a", 0, 30)
	countedOnce(t, old, "a", 30)

	copyPlan(t, old, fresh, "a") // this one is dropped
	copier := copyPlan(t, old, fresh, "a")
	plans, err := fresh.Plans(t.Context(), events.Facts)
	testenv.Check(t, err)
	same(t, "plans", plans, nil)

	testenv.Check(t, copier.Close(t.Context()))
	countedOnce(t, fresh, "a", 30)
	if _, err := fresh.Copy(t.Context(), "a"); !errors.Is(err, bus.ErrConflict) {
		t.Errorf("a second copy gives %v, want a conflict", err)
	}
}

func TestNoCopyIsCommittedIfOneNameWasTakenMeanwhile(t *testing.T) {
	t.Parallel()
	old, fresh := open(t, bus.Config{}), open(t, bus.Config{})
	send(t, old, "a", 0, 3)
	send(t, old, "b", 0, 3)
	first, second := copyPlan(t, old, fresh, "a"), copyPlan(t, old, fresh, "b")
	send(t, fresh, "b", 7, 8)

	err := fresh.Commit(t.Context(), bus.Change{Kind: events.Restored, At: time.Now()}, first, second)
	if !errors.Is(err, bus.ErrConflict) {
		t.Errorf("the commit gives %v, want a conflict", err)
	}
	same(t, "a's facts", factIDs(t, collect(t, fresh.Read(t.Context(), "a", 0, events.Facts))...), nil)
	same(t, "b's facts", factIDs(t, collect(t, fresh.Read(t.Context(), "b", 0, events.Facts))...), []int{7})
}

func TestARecordOfAnySizeCanBeCopied(t *testing.T) {
	t.Parallel()
	b := open(t, bus.Config{})
	data := make([]byte, 5<<19)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data) // it never fails
	copier, err := b.Copy(t.Context(), "a")
	testenv.Check(t, err)
	record := bus.Record{Topic: events.Facts, Sequence: 1, Stored: time.Now(), Data: data}
	testenv.Check(t, copier.Add(t.Context(), record))
	testenv.Check(t, copier.Close(t.Context()))

	last, err := b.Last(t.Context(), "a", events.Facts)
	testenv.Check(t, err)
	records := collect(t, b.Read(t.Context(), "a", 0, events.Facts))
	if len(records) != 1 || !bytes.Equal(records[0].Data, data) || !bytes.Equal(last.Data, data) {
		t.Errorf("there are %d records, and the last has %d bytes; want one of %d",
			len(records), len(last.Data), len(data))
	}
}

// The other process hears of the new log only after it has published for the old one.
func TestWhatIsPublishedForAReplacedLogDoesNotCount(t *testing.T) {
	t.Parallel()
	server := newOutside(t)
	operator, other := server.open(t), server.open(t)
	deciding, goOn := make(chan struct{}), make(chan struct{})
	slow := &tally{deciding: func(s *tallyState) {
		if len(s.Owed) == 1 && s.Owed[0] == "99" {
			close(deciding)
			<-goOn
		}
	}}
	start(t, other, slow.service())
	send(t, operator, "a", 0, 3)
	send(t, operator, "a", 99, 100)
	<-deciding

	dropLastFact := func(record *bus.Record) (bool, error) {
		return record.Topic != events.Facts || factIDs(t, *record)[0] != 99, nil
	}
	change := bus.Change{Kind: events.Reopened, At: time.Now()}
	testenv.Check(t, operator.Rewrite(t.Context(), "a", operator.Standing("a"), change, dropLastFact))
	close(goOn)
	send(t, operator, "a", 3, 5)
	countedOnce(t, operator, "a", 5)
	countedOnce(t, other, "a", 5)
}
