package optimizer_test

import (
	"errors"
	"fmt"
	"net/http"
	"sort"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
	"github.com/timefence/timefence/services/optimizer"
)

// document returns a failed job of the plan trucks, as a backup holds it.
func document(id string, ended time.Time, reason string) []byte {
	return fmt.Appendf(nil, `{"id":%q,"plan":"trucks","request":{"kind":"whatif"},"status":"failed","ended":%q,`+
		`"error":%q}`, id, ended.Format(time.RFC3339), reason)
}

func TestImportCanBeRepeatedAndTakesAnotherName(t *testing.T) {
	s := newSite(t)
	s.Put(t, "vans", live.Plan).Is(http.StatusCreated)
	all := optimizer.Open(s.history(), nil)
	job := document("one", time.Now(), "why")
	for _, plan := range []string{"trucks", "trucks", "vans", "vans"} {
		testenv.Check(t, all.Import(t.Context(), plan, job))
		s.Get(t, "/v1/plans/"+plan+"/jobs").Holds(`{"items":[{"id":"one","plan":"` + plan + `","error":"why"}]}`)
	}
	if err := optimizer.CheckExport("vans", job); err == nil {
		t.Error("the check passes a job of another plan")
	}
	if err := all.Import(t.Context(), "no.name", job); !errors.Is(err, bus.ErrInvalid) {
		t.Errorf("an import under a bad name gives %v", err)
	}
}

func TestCheckExportAndImportAgree(t *testing.T) {
	s := newSite(t)
	all := optimizer.Open(s.history(), nil)
	now := time.Now()
	for name, bad := range map[string][]byte{
		"no JSON":       []byte("{"),
		"no id":         document("", now, ""),
		"a wildcard id": document("*", now, ""),
		"a dotted id":   document("a.b", now, ""),
		"too large":     document("large", now, strings.Repeat("x", 1<<20)),
		"not ended":     []byte(`{"id":"a","plan":"trucks","status":"running"}`),
	} {
		if optimizer.CheckExport("trucks", bad) == nil || all.Import(t.Context(), "trucks", bad) == nil {
			t.Errorf("%s: the check or the import takes it", name)
		}
	}

	// The largest job that passes the check can be stored, even under the longest name.
	padded := func(n int) []byte { return document("largest", now, strings.Repeat("x", n)) }
	tooLarge := sort.Search(1<<20, func(n int) bool { return optimizer.CheckExport("trucks", padded(n)) != nil })
	longest := strings.Repeat("n", 64)
	testenv.Check(t, all.Import(t.Context(), longest, padded(tooLarge-1)))
	exported := s.export(longest)
	if len(exported) != 1 || len(exported[0]) < 1_000_000 || optimizer.CheckExport(longest, exported[0]) != nil {
		t.Error("the largest job does not go whole into the next backup")
	}
}

func TestDropRemovesAllOfAPlansJobs(t *testing.T) {
	s := newSite(t)
	all := optimizer.Open(s.history(), nil)
	testenv.Check(t, all.Drop(t.Context(), "trucks")) // There is no bucket yet.
	testenv.Check(t, all.Import(t.Context(), "trucks", document("ended", time.Now(), "")))
	testenv.Check(t, all.Import(t.Context(), "trucks-2", document("other", time.Now(), "")))
	running := s.submit(endless)
	s.submit(endless)
	s.worker()
	s.progressing(running)

	for range 2 {
		testenv.Check(t, all.Drop(t.Context(), "trucks"))
	}
	if queued := s.stored("TIMEFENCE_JOBS"); queued != 0 {
		t.Errorf("%d jobs are still queued", queued)
	}
	// The one worker can only do this job once it has given up the dropped one.
	next := s.ended(s.submit(whatIf))
	s.Get(t, jobs).Holds(`{"items":[{"id":"` + next.ID + `","status":"done"}]}`)
	if records := s.stored(resultsStream); records != 2 || len(s.export("trucks-2")) != 1 {
		t.Errorf("the bucket has %d records, want only the new job and the other plan's", records)
	}
	if err := all.Drop(t.Context(), "*"); !errors.Is(err, bus.ErrInvalid) {
		t.Errorf("dropping a wildcard gives %v", err)
	}
}

func TestMoveKeepsOnlyTheEndedJobs(t *testing.T) {
	s := newSite(t)
	s.Put(t, "vans", live.Plan).Is(http.StatusCreated)
	stop, _ := s.worker()
	done := s.ended(s.submit(whatIf))
	stop()
	s.submit(endless)

	all := optimizer.Open(s.history(), nil)
	testenv.Check(t, all.Move(t.Context(), "trucks", "vans"))
	testenv.Check(t, all.Move(t.Context(), "trucks", "vans"))
	testenv.Check(t, all.Move(t.Context(), "vans", "vans"))
	moved := live.Decode[optimizer.Job](s.Get(t, "/v1/plans/vans/jobs/"+done.ID).Is(http.StatusOK))
	done.Plan = "vans"
	testenv.MatchJSON(t, testenv.JSON(t, moved), testenv.JSON(t, done))
	if records, queued := s.stored(resultsStream), s.stored("TIMEFENCE_JOBS"); records != 1 || queued != 0 {
		t.Errorf("%d records and %d queued jobs are left, want 1 and 0", records, queued)
	}
}
