package optimizer_test

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
	"github.com/timefence/timefence/services/kpi"
	"github.com/timefence/timefence/services/optimizer"
)

const (
	jobs = "/v1/plans/trucks/jobs"
	// endless would take about a minute.
	endless = `{"kind":"simulate","replications":100000,"set":["simulation.periods=5000"]}`
	whatIf  = `{"kind":"whatif","from":"2022-01","set":["horizon.frozen=4"]}`
)

// site is a server with a plan of three years, and with no worker of its own.
type site struct {
	*testing.T
	*live.Server
	// bus is the test's own connection.
	bus *bus.Bus
}

func newSite(t *testing.T) site { return newSiteWith(t, server.Config{}) }

func newSiteWith(t *testing.T, config server.Config) site {
	t.Parallel()
	isWorker := func(name string) bool { return name == optimizer.Name }
	config.Services = slices.DeleteFunc(server.ServiceNames(), isWorker)
	config.NATSListen = live.AnyPort
	s := site{T: t, Server: live.Start(t, config)}
	s.bus = s.history().Bus
	s.Put(t, "trucks", string(testenv.ReadFile(t, testenv.Case("two-suppliers", "plan.yaml")))).Is(http.StatusCreated)
	s.Send(t, "trucks", live.CaseEvents(t, "two-suppliers")...).Is(http.StatusAccepted)
	s.Client.Close(t, "trucks", "2023-12").Is(http.StatusOK)
	return s
}

// history opens another connection to the site's bus.
func (s site) history() kpi.History {
	b, err := bus.Open(s.Context(), bus.Config{URL: s.NATSURL})
	if err != nil {
		s.Fatal(err)
	}
	s.Cleanup(b.Close)
	return kpi.History{Bus: b, Store: new(kpi.MemoryStore)}
}

// worker starts one. Stopping it lets it hand its job back, and killing it does not.
func (s site) worker() (stop, kill func()) {
	own := s.history()
	ctx, cancel := context.WithCancel(context.Background())
	var working sync.WaitGroup
	working.Go(func() {
		if err := optimizer.Open(own, time.Now).Work(ctx); err != nil {
			s.Error(err)
		}
	})
	stop = func() { cancel(); working.Wait() }
	s.Cleanup(stop)
	return stop, func() { own.Bus.Close(); stop() }
}

func (s site) submit(request string) string {
	s.Helper()
	return live.Decode[optimizer.Job](s.Do(s, http.MethodPost, jobs, request).Is(http.StatusAccepted)).ID
}

func (s site) await(id, what string, done func(*optimizer.Job) bool) (job optimizer.Job) {
	s.Helper()
	testenv.Eventually(s, "the job "+what, func() bool {
		job = live.Decode[optimizer.Job](s.Get(s, jobs+"/"+id).Is(http.StatusOK))
		return done(&job)
	})
	return job
}

func (s site) ended(id string) optimizer.Job {
	s.Helper()
	return s.await(id, "ends", func(job *optimizer.Job) bool { return job.Status.Ended() })
}

func (s site) progressing(id string) {
	s.Helper()
	s.await(id, "reports progress", func(job *optimizer.Job) bool {
		return job.Status == optimizer.Running && job.Progress > 0
	})
}

func TestAWhatIfLeavesThePlanAloneUntilItIsApplied(t *testing.T) {
	s := newSite(t)
	facts := func() uint64 {
		last, err := s.history().Bus.Last(t.Context(), "trucks", events.Facts)
		if err != nil {
			t.Fatal(err)
		}
		return last.Sequence
	}
	before := facts()
	s.worker()
	job := s.ended(s.submit(whatIf))
	if job.Status != optimizer.Done || job.Progress != 1 || facts() != before {
		t.Fatalf("the job is %+v, and the last fact %d, not %d", job, facts(), before)
	}
	ledger := live.Decode[engine.Ledger](s.Get(t, "/v1/plans/trucks/ledger?warmup=12"))
	testenv.MatchJSON(t, testenv.JSON(t, ledger.Summary), testenv.JSON(t, job.Result.Comparison.Baseline.Summary))

	s.With("Timefence-User", "planner").Do(t, http.MethodPost, jobs+"/"+job.ID+"/apply", "").
		Holds(`{"version":2,"by":"planner","from":"2024-01","changes":[{"key":"horizon.frozen","to":"4"}]}`)
	s.Get(t, jobs).Holds(`{"items":[{"id":"` + job.ID + `","status":"done"}]}`)
}

func TestAJobReadsThePlanAsItWasSubmitted(t *testing.T) {
	s := newSite(t)
	id := s.submit(whatIf)
	s.Client.Close(t, "trucks", "2024-06").Is(http.StatusOK)
	s.worker()
	if through := s.ended(id).Result.Comparison.Through; through != "2023-12" {
		t.Errorf("it replayed through %s", through)
	}
}

func TestASearchIsApplied(t *testing.T) {
	s := newSite(t)
	s.worker()
	job := s.ended(s.submit(`{"kind":"optimize","evaluations":100}`))
	s.Do(t, http.MethodPost, jobs+"/"+job.ID+"/apply", "").Is(http.StatusOK)
	model := live.Decode[*engine.Model](s.Get(t, "/v1/plans/trucks"))
	o := job.Result.Optimum
	applied := model.Policy.Flexibility == o.Policy.Flexibility && model.Suppliers[0].Share == o.Shares["s1"]
	if o.Demand != optimizer.Recorded || !applied {
		t.Errorf("the plan has %+v and %+v after applying %+v", model.Policy, model.Suppliers, o.Choice)
	}
}

func TestPlanningAndOtherWorkersGoOnBesideALongJob(t *testing.T) {
	s := newSite(t)
	s.worker()
	long := s.submit(endless)
	s.progressing(long)
	s.Client.Close(t, "trucks", "2024-06").Holds(`{"closed":6}`)
	s.worker()
	if s.ended(s.submit(whatIf)).Status != optimizer.Done {
		t.Error("the second worker did not do the second job")
	}
	s.progressing(long)
}

func TestCancellingFreesTheWorker(t *testing.T) {
	s := newSite(t)
	running, queued := s.submit(endless), s.submit(endless)
	s.worker()
	s.progressing(running)
	for _, id := range []string{queued, running} {
		s.Do(t, http.MethodPost, jobs+"/"+id+"/cancel", "").Holds(`{"status":"cancelled"}`)
	}
	if s.ended(s.submit(whatIf)).Status != optimizer.Done {
		t.Error("the worker did not do the next job")
	}
	if s.ended(running).Status != optimizer.Cancelled || s.ended(queued).Attempts != 0 {
		t.Error("a cancelled job went on")
	}
	s.Do(t, http.MethodPost, jobs+"/"+running+"/apply", "").Problem(http.StatusConflict, "cancelled")
}

func TestAJobOutlivesItsWorker(t *testing.T) {
	s := newSite(t)
	const request = `{"kind":"simulate","replications":10000,"set":["simulation.periods=1000"]}`
	id := s.submit(request)
	stop, _ := s.worker()
	s.progressing(id)
	stop()
	job := s.await(id, "is handed back", func(job *optimizer.Job) bool { return job.Status != optimizer.Running })
	if job.Status != optimizer.Queued || job.Attempts != 0 {
		t.Fatalf("after a stop the job is %s, with %d attempts", job.Status, job.Attempts)
	}
	_, kill := s.worker()
	s.progressing(id)
	kill()

	s.worker()
	undisturbed := s.ended(s.submit(request))
	job = s.ended(id)
	if job.Status != optimizer.Done || job.Attempts != 2 {
		t.Fatalf("after a death the job is %s, with %d attempts", job.Status, job.Attempts)
	}
	testenv.MatchJSON(t, testenv.JSON(t, job.Result), testenv.JSON(t, undisturbed.Result))
}

func TestJobsAreBounded(t *testing.T) {
	s := newSite(t)
	s.Do(t, http.MethodPost, jobs, strings.Replace(endless, "5000", "100000", 1)).
		Problem(http.StatusRequestEntityTooLarge, "cycles")
	s.Do(t, http.MethodPost, jobs, `{"kind":"whatif","set":["horizon.frozn=4"]}`).
		Problem(http.StatusBadRequest, "frozen")
	s.Get(t, jobs+"/%2A").Problem(http.StatusNotFound)

	queue := optimizer.Open(s.history(), nil).For("trucks")
	request := optimizer.Request{
		Kind: optimizer.Simulate, Demand: optimizer.Sampled, Set: []string{"simulation.demand={uniform: [1, 2]}"},
	}
	for n := 1; n <= optimizer.MaxQueued+1; n++ {
		_, err := queue.Submit(t.Context(), "", request)
		if errors.Is(err, bus.ErrUnavailable) != (n > optimizer.MaxQueued) {
			t.Fatalf("job %d: %v", n, err)
		}
	}
	var listed []string
	for page := (optimizer.Page{}); listed == nil || page.Next != ""; {
		page = live.Decode[optimizer.Page](s.Get(t, jobs+"?limit=30&after="+page.Next))
		for _, job := range page.Items {
			listed = append(listed, job.ID)
		}
	}
	slices.Reverse(listed)
	if len(slices.Compact(listed)) != optimizer.MaxQueued || !slices.IsSorted(listed) {
		t.Errorf("the list has %d jobs, newest first: %v", len(listed), slices.IsSorted(listed))
	}
}

func TestCallersCanTestForErrors(t *testing.T) {
	s := newSite(t)
	all := optimizer.Open(s.history(), nil)
	trucks := all.For("trucks")
	queued, err := trucks.Submit(t.Context(), "", optimizer.Request{Kind: optimizer.Optimize})
	if err != nil {
		t.Fatal(err)
	}
	expect := func(err, want error) {
		t.Helper()
		if !errors.Is(err, want) {
			t.Errorf("the error is %v, want one that wraps %q", err, want)
		}
	}
	_, err = all.For("vans").List(t.Context(), optimizer.Paging{})
	expect(err, bus.ErrNotFound)
	_, err = all.For("no.name").Get(t.Context(), queued.ID)
	expect(err, bus.ErrInvalid)
	_, err = trucks.Cancel(t.Context(), "unknown")
	expect(err, bus.ErrNotFound)
	_, err = trucks.Submit(t.Context(), "", optimizer.Request{Kind: optimizer.WhatIf, Set: []string{"frozn=4"}})
	expect(err, bus.ErrInvalid)
	_, err = trucks.Apply(t.Context(), "", queued.ID)
	expect(err, bus.ErrConflict)

	page, err := trucks.List(t.Context(), optimizer.Paging{})
	if err != nil || len(page.Items) != 1 || page.Items[0].ID != queued.ID {
		t.Errorf("the list is %+v (%v), want only the job that was accepted", page, err)
	}
}

func TestACalendarThatStartsAfterTheHistoryIsRefused(t *testing.T) {
	s := newSite(t)
	for _, kind := range []string{"whatif", "simulate", "optimize"} {
		s.Do(t, http.MethodPost, jobs, `{"kind":"`+kind+`","set":["calendar.start=2040-01"]}`).
			Problem(http.StatusBadRequest, "no period of that calendar ends within the history")
	}
}
