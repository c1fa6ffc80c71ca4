package bus_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/testenv"

	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

func sequences(records []bus.Record) []uint64 {
	var all []uint64
	for _, record := range records {
		all = append(all, record.Sequence)
	}
	return all
}

func TestReadMergesTopicsOverSeveralPages(t *testing.T) {
	t.Parallel()
	b := open(t, bus.Config{Scratch: true})
	var answer []events.Payload
	for range 300 {
		answer = append(answer,
			&events.PeriodClosed{},
			&events.Judged{Lane: events.IntakeDemand},
			&events.Judged{Lane: events.IntakeSupply})
	}
	service := answering("intake", events.Facts, func() []events.Payload { return answer })
	start(t, b, service)
	for _, plan := range []string{"a", "ab"} {
		send(t, b, plan, 0, 1)
		testenv.Check(t, b.Await(hangGuard(t), plan, service))
	}

	// Plan a's events have the sequences 1 to 900.
	for _, after := range []uint64{0, 500, 899, 900, 5000} {
		var want []uint64
		for sequence := after + 1; sequence <= 900; sequence++ {
			if answer[sequence-1].Topic() != events.IntakeDemand {
				want = append(want, sequence)
			}
		}
		records := collect(t, b.Read(t.Context(), "a", after, events.IntakeSupply, events.KPICycle, events.IntakeClose))
		same(t, "sequences", sequences(records), want)
		for _, r := range records {
			if r.Plan != "a" || r.Topic != answer[r.Sequence-1].Topic() || r.Cause != 1 {
				t.Fatalf("got %s, %s, caused by %d, at %d", r.Plan, r.Topic, r.Cause, r.Sequence)
			}
		}
	}

	last, err := b.Last(t.Context(), "ab", events.IntakeClose)
	if err != nil || last.Sequence != 1798 || last.Cause != 2 {
		t.Errorf("Last: got %d, caused by %d, %v; want 1798, caused by 2", last.Sequence, last.Cause, err)
	}
	if _, err := bus.As[*events.Version](&last); err == nil {
		t.Error("a closed period was decoded as a version")
	}
	if none, err := b.Last(t.Context(), "a", events.KPICycle); err != nil || none.Sequence != 0 {
		t.Errorf("Last of an empty topic: got %d, %v", none.Sequence, err)
	}
	if head, err := b.Head(t.Context(), "a"); err != nil || head != 900 {
		t.Errorf("Head: got %d, %v; want 900", head, err)
	}
	for topic, want := range map[events.Topic][]string{events.AllOf("intake"): {"a", "ab"}, events.KPICycle: nil} {
		plans, err := b.Plans(t.Context(), topic)
		testenv.Check(t, err)
		same(t, "plans of "+string(topic), plans, want)
	}
}

func TestReadEndsWhereTheLogEndedAtItsStart(t *testing.T) {
	t.Parallel()
	b := open(t, bus.Config{Scratch: true})
	_, err := b.Append(t.Context(), "a", padded(numbered(0, 12), 250<<10)...) // more bytes than a page
	testenv.Check(t, err)
	var records []bus.Record
	for record, err := range b.Read(t.Context(), "a", 0, events.Facts) {
		testenv.Check(t, err)
		records = append(records, record)
		if len(records) == 1 {
			send(t, b, "a", 12, 13)
		}
	}
	same(t, "facts", factIDs(t, records...), upTo(12))
}

func TestSendersHeadersAndEmptyBodiesMisleadNoReader(t *testing.T) {
	t.Parallel()
	server := newOutside(t)
	b := server.open(t)
	js := server.client(t)
	republished := nats.Header{
		"Nats-Stream": {"ERP"}, "Nats-Sequence": {"999"}, "Nats-Subject": {"erp.orders"},
		"Nats-Time-Stamp": {"2001-01-01T00:00:00Z"}, "Nats-Last-Sequence": {"998"}, "Timefence-Cause": {"7"},
	}
	messages := []*nats.Msg{
		{Header: republished, Data: []byte("first")},
		{},
		{Header: republished},
		{Header: nats.Header{"Status": {"404"}}, Data: []byte("last")},
	}
	for i, message := range messages {
		message.Subject = events.FactsSubject("a")
		_, err := js.PublishMsg(t.Context(), message)
		testenv.Check(t, err)
		last, err := b.Last(t.Context(), "a", events.Facts)
		testenv.Check(t, err)
		read := collect(t, b.Read(t.Context(), "a", 0, events.Facts))
		if len(read) != i+1 {
			t.Fatalf("read %d messages of %d", len(read), i+1)
		}
		for _, r := range []bus.Record{last, read[i]} {
			if r.Plan != "a" || r.Topic != events.Facts || r.Sequence != uint64(i+1) || r.Cause != 0 ||
				!r.Stored.Equal(last.Stored) || r.Stored.Year() == 2001 || !slices.Equal(r.Data, message.Data) {
				t.Errorf("message %d was read as %+v", i+1, r)
			}
		}
	}
	service := new(tally).service()
	start(t, b, service)
	testenv.Check(t, b.Await(hangGuard(t), "a", service))
	if got := answers(t, b, "a"); len(got) != len(messages) {
		t.Errorf("the service answered %d messages of %d", len(got), len(messages))
	}
}

func TestFollowYieldsOldRecordsThenNewOnes(t *testing.T) {
	t.Parallel()
	b := open(t, bus.Config{})
	start(t, b, new(tally).service())
	send(t, b, "a", 0, 3)
	countedOnce(t, b, "a", 3)

	ctx, cancel := context.WithCancel(hangGuard(t))
	defer cancel()
	var got []uint64
	var end error
	for record, err := range b.Follow(ctx, "a", 1, events.IntakeClose) {
		end = err
		if err != nil {
			continue
		}
		got = append(got, record.Sequence)
		switch record.Sequence {
		case 3:
			send(t, b, "a", 3, 5)
		case 5:
			cancel()
		}
	}
	same(t, "sequences", got, []uint64{2, 3, 4, 5})
	if !errors.Is(end, context.Canceled) {
		t.Errorf("it ended with %v", end)
	}
}

func TestWatchNamesThePlanAndTopic(t *testing.T) {
	t.Parallel()
	b := open(t, bus.Config{})
	heard := make(chan string, 1)
	stop, err := b.Watch("*", events.AllOf("intake"), func(plan string, topic events.Topic) {
		heard <- plan + " " + string(topic)
	})
	testenv.Check(t, err)
	defer stop()
	start(t, b, new(tally).service())
	send(t, b, "a", 0, 1)
	select {
	case got := <-heard:
		if got != "a intake.close" {
			t.Errorf("heard %q", got)
		}
	case <-hangGuard(t).Done():
		t.Error("nothing was announced")
	}
}

func TestAwaitWaitsForTheHandler(t *testing.T) {
	t.Parallel()
	b := open(t, bus.Config{})
	gate, release := context.WithCancel(t.Context())
	defer release()
	service := (&tally{deciding: func(*tallyState) { <-gate.Done() }}).service()
	start(t, b, service)
	testenv.Check(t, b.Await(t.Context(), "without-facts", service))

	send(t, b, "a", 0, 1)
	soon, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	if err := b.Await(soon, "a", service); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v while the handler was at work", err)
	}
	release()
	countedOnce(t, b, "a", 1)
}
