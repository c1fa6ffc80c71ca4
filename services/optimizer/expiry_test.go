package optimizer_test

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
	"github.com/timefence/timefence/services/optimizer"
)

const day = 24 * time.Hour

func TestAJobSaysWhenItExpiresAndThatItHas(t *testing.T) {
	var daysAhead atomic.Int64
	now := func() time.Time { return time.Now().Add(time.Duration(daysAhead.Load()) * day) }
	s := newSiteWith(t, server.Config{Now: now})
	stop, _ := s.worker()
	done := s.ended(s.submit(whatIf))
	stop()
	waiting := s.submit(whatIf)
	if want := done.Ended.Add(30 * day); !done.Expires.Equal(want) {
		t.Errorf("the job expires at %v, want %v", done.Expires, want)
	}
	pageSays := func(status int, text string) {
		t.Helper()
		if page := s.Get(t, "/plans/trucks/whatif/"+done.ID).Is(status); !strings.Contains(string(page.Body), text) {
			t.Errorf("the page does not say %q:\n%s", text, page.Body)
		}
	}

	daysAhead.Store(29)
	pageSays(http.StatusOK, "kept until "+done.Expires.Format(time.DateOnly))

	daysAhead.Store(31)
	pageSays(http.StatusNotFound, "have expired")
	s.Get(t, jobs+"/"+done.ID).Problem(http.StatusNotFound, "expired, as each is kept for 30 days")
	s.Do(t, http.MethodPost, jobs+"/"+done.ID+"/apply", "").Problem(http.StatusNotFound, "expired")
	s.Get(t, jobs).Holds(`{"items":[{"id":"` + waiting + `","status":"queued"}]}`)

	forEver := optimizer.Open(s.history(), now)
	forEver.KeepFor(optimizer.KeepForever)
	if job, err := forEver.For("trucks").Get(t.Context(), done.ID); err != nil || !job.Expires.IsZero() {
		t.Errorf("without expiry the job is %+v, %v", job, err)
	}
}

func TestExpiryFreesTheStorageOfOldJobsOnly(t *testing.T) {
	s := newSite(t)
	longAgo := func() time.Time { return time.Now().Add(-90 * day) }
	all := optimizer.Open(s.history(), longAgo)
	waiting, err := all.For("trucks").Submit(t.Context(), "", optimizer.Request{Kind: optimizer.Optimize})
	testenv.Check(t, err)
	// The records are new, as after a restore. Only the jobs' own ends count.
	for id, age := range map[string]time.Duration{"20200101-000000-old": 8 * day, "20200101-000000-new": 6 * day} {
		testenv.Check(t, all.Import(t.Context(), "trucks", document(id, time.Now().Add(-age), "")))
	}
	// The first release left a marker for each job that the queue refused.
	bucket, err := s.bus.JetStream().KeyValue(t.Context(), "TIMEFENCE_RESULTS")
	testenv.Check(t, err)
	testenv.Check(t, bucket.Purge(t.Context(), "trucks.20200101-000000-refused"))

	second := live.Start(t, server.Config{NATS: s.NATSURL, Services: []string{"gateway"}, KeepJobs: 7 * day})
	testenv.Eventually(t, "two records are left", func() bool { return s.stored(resultsStream) <= 2 })
	second.Get(t, jobs).Holds(`{"items":[{"id":"` + waiting.ID + `"},{"id":"20200101-000000-new"}]}`)
	s.Get(t, jobs+"/20200101-000000-old").Problem(http.StatusNotFound, "expired")
}
