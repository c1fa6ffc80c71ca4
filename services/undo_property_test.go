package services_test

import (
	"bytes"
	"crypto/rand"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/live/backup"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/services/kpi"
	"github.com/timefence/timefence/services/optimizer"
)

// One plan is closed too far, is sent more facts, is reopened, and goes on. Another is sent
// the same facts, and only the closes that were meant.
func TestClosingTooFarAndReopeningEqualsClosingInOrder(t *testing.T) {
	t.Parallel()
	plans := twin.New(startBus(t, new(kpi.MemoryStore)), time.Now)
	shortened := 0
	rapid.Check(t, func(t *rapid.T) {
		s := drawStory(t, true)
		s.mergeSomeTicks()
		ticks := s.tickIndexes()
		lastMistake := s.count("last mistaken tick", 0, len(ticks)-1)
		cut := s.count("facts before the reopening", ticks[lastMistake]+1, s.nextTick(ticks[lastMistake]))
		from := engine.Period(s.count("from", 0, int(s.through(s.items[ticks[lastMistake]]))))
		mistaken, meant := s.withAndWithoutCloses(s.items[:cut], from)
		if from > 0 && !slices.ContainsFunc(mistaken, func(item diff.Item) bool { return s.through(item) == from-1 }) {
			shortened++
		}

		reopened, inOrder := newPlan(t, plans), newPlan(t, plans)
		s.send(reopened, "early", mistaken)
		s.send(inOrder, "early", meant)
		_, err := reopened.Reopen(t.Context(), "planner", s.model.Periods.Label(from), "")
		testenv.Check(t, err)
		expectAlike(t, reopened, inOrder)

		s.send(reopened, "late", s.items[cut:])
		s.send(inOrder, "late", s.items[cut:])
		expectAlike(t, reopened, inOrder)
	})
	if shortened == 0 {
		t.Error("no reopening began in the middle of a close")
	}
}

// The backup is taken at any moment, while the services may still be at work, and perhaps
// after a reopening.
func TestAnyBackupRestoresToEqualLedgers(t *testing.T) {
	t.Parallel()
	newStore := func() backup.Store {
		plans := twin.New(startBus(t, new(kpi.MemoryStore)), time.Now)
		return backup.Store{Twin: plans, Jobs: optimizer.New(plans), CheckJob: optimizer.CheckExport}
	}
	old, fresh := newStore(), newStore()
	rapid.Check(t, func(t *rapid.T) {
		s := drawStory(t, true)
		s.mergeSomeTicks()
		original := newPlan(t, old.Twin)
		defer func() { _, _ = original.Delete(t.Context(), optimizer.New(old.Twin), "", "") }()
		reopenAt := s.count("facts before the reopening", 1, len(s.items))
		backupAt := s.count("facts before the backup", reopenAt, len(s.items))

		s.send(original, "early", s.items[:reopenAt])
		if rapid.Bool().Draw(t, "reopened") {
			from := engine.Period(s.count("from", 0, int(awaitState(t, original).Open)))
			_, err := original.Reopen(t.Context(), "planner", s.model.Periods.Label(from), "")
			testenv.Check(t, err)
		}
		s.publish(original, "middle", s.items[reopenAt:backupAt])
		var file bytes.Buffer
		testenv.Check(t, old.Write(t.Context(), &file))
		restored := newPlan(t, fresh.Twin)
		choice := backup.Choice{Plans: []string{original.Name}, As: restored.Name}
		_, err := fresh.Restore(t.Context(), &file, choice, "")
		testenv.Check(t, err)
		expectAlike(t, restored, original)

		s.send(original, "late", s.items[backupAt:])
		s.send(restored, "late", s.items[backupAt:])
		expectAlike(t, restored, original)
	})
}

func newPlan(t *rapid.T, plans *twin.Twin) *twin.Plan {
	plan, err := plans.Plan(rand.Text())
	testenv.Check(t, err)
	return plan
}

// through returns the last period that an item closes, or −1 if it is no tick.
func (s *story) through(item diff.Item) engine.Period {
	tick, isTick := item.Data.(*events.PeriodTicked)
	if !isTick {
		return -1
	}
	through, err := s.model.Periods.Parse(tick.Period)
	testenv.Check(s.t, err)
	return through
}

// mergeSomeTicks drops some ticks but the last, so that others close several periods.
func (s *story) mergeSomeTicks() {
	s.items = slices.DeleteFunc(s.items, func(item diff.Item) bool {
		through := s.through(item)
		return through >= 0 && through < s.open-1 && s.count("merged", 0, 2) == 0
	})
}

func (s *story) tickIndexes() []int {
	var indexes []int
	for i, item := range s.items {
		if s.through(item) >= 0 {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// nextTick returns the index of the first tick after an index, or the story's length.
func (s *story) nextTick(after int) int {
	for _, i := range s.tickIndexes() {
		if i > after {
			return i
		}
	}
	return len(s.items)
}

// withAndWithoutCloses returns some items as they were sent, and as they would have been
// had no period from one on been closed. Both lack the answers to those periods' proposals,
// which a plan that was closed in order could not have had.
func (s *story) withAndWithoutCloses(items []diff.Item, from engine.Period) (with, without []diff.Item) {
	var open engine.Period
	for _, item := range items {
		if open > from && s.answersProposalFrom(item, from) {
			continue
		}
		with = append(with, item)
		through := s.through(item)
		switch {
		case through < from:
			without = append(without, item)
		case open < from:
			shorter := &events.PeriodTicked{Period: s.model.Periods.Label(from - 1), Force: true}
			without = append(without, diff.Item{Data: shorter})
		}
		open = max(open, through+1)
	}
	return with, without
}

func (s *story) answersProposalFrom(item diff.Item, from engine.Period) bool {
	var id string
	switch answer := item.Data.(type) {
	case *events.ProposalApproved:
		id = answer.ProposalID
	case *events.ProposalRejected:
		id = answer.ProposalID
	}
	for t := from; t < s.open; t++ {
		if strings.HasPrefix(id, s.model.Periods.Label(t)+"-") {
			return true
		}
	}
	return false
}

// publish stores items in messages of random sizes. Their ids begin with a prefix.
func (s *story) publish(plan *twin.Plan, prefix string, items []diff.Item) {
	var facts []events.Fact
	for i, item := range items {
		fact, err := events.NewFact("test", prefix+strconv.Itoa(i), item.Time, item.Data)
		testenv.Check(s.t, err)
		facts = append(facts, fact)
	}
	for len(facts) > 0 {
		size := s.count("message", 1, min(30, len(facts)))
		_, err := plan.Bus().Append(s.t.Context(), plan.Name, facts[:size]...)
		testenv.Check(s.t, err)
		facts = facts[size:]
	}
}

// send publishes items, and waits for the services.
func (s *story) send(plan *twin.Plan, prefix string, items []diff.Item) {
	s.publish(plan, prefix, items)
	awaitState(s.t, plan)
}

func awaitState(t *rapid.T, plan *twin.Plan) *twin.State {
	for {
		state, err := plan.State(t.Context())
		testenv.Check(t, err)
		if state.Current {
			return state
		}
	}
}

// expectAlike expects two plans to tell users the same, and the first to pass a verification.
func expectAlike(t *rapid.T, got, want *twin.Plan) {
	gotAnswers, wantAnswers := answersOf(t, got), answersOf(t, want)
	for i := range gotAnswers {
		if !bytes.Equal(gotAnswers[i], wantAnswers[i]) {
			t.Fatalf("answer %d is\n%s\nbut should be\n%s", i, gotAnswers[i], wantAnswers[i])
		}
	}
	verification, err := got.Verify(t.Context())
	testenv.Check(t, err)
	if !verification.Equal {
		t.Fatalf("the verification gives %+v", verification)
	}
}

// answersOf returns a plan's ledger, totals, purchases, proposals, orders and versions.
func answersOf(t *rapid.T, plan *twin.Plan) [][]byte {
	state := awaitState(t, plan)
	status := state.Status("", time.Time{})
	status.Facts.LastRejected = time.Time{} // the plans were sent their facts at different times
	orders, err := plan.Orders(t.Context(), "", twin.Paging{Limit: 1000})
	testenv.Check(t, err)
	versions, err := plan.Versions(t.Context())
	testenv.Check(t, err)
	return [][]byte{
		testenv.JSON(t, state.Rows),
		testenv.JSON(t, status),
		testenv.JSON(t, state.Purchases()),
		testenv.JSON(t, state.Proposals()),
		testenv.JSON(t, orders.Items),
		testenv.JSON(t, versions),
	}
}
