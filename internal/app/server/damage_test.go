package server_test

import (
	"bytes"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// storedYear is a data folder in which the plans "other" and then "p" have closed a year.
type storedYear struct {
	data   string
	ledger string
	// orders holds the event of each month's order.
	orders []string
	backup string
}

func storeYear(t *testing.T) *storedYear {
	y := &storedYear{data: t.TempDir()}
	for month := 1; month <= 12; month++ {
		y.orders = append(y.orders, live.Order(fmt.Sprint("SO-", month), fmt.Sprintf("2021-%02d-05", month), 10*month))
	}
	s := live.Start(t, server.Config{Data: y.data})
	defer s.Stop()
	for _, plan := range []string{"other", "p"} {
		s.Put(t, plan, live.Plan).Is(http.StatusCreated)
		for i, order := range y.orders {
			if plan == "other" {
				order = strings.ReplaceAll(order, "SO-", "X-")
			}
			s.Send(t, plan, order).Is(http.StatusAccepted)
			s.Close(t, plan, fmt.Sprintf("2021-%02d", i+1)).Is(http.StatusOK)
		}
	}
	y.ledger = string(s.Get(t, "/v1/plans/p/ledger").Body)
	y.backup = string(s.Get(t, "/v1/backup").Body)
	return y
}

// start starts a server on the folder, and returns once it has checked that.
func (y *storedYear) start(t *testing.T) (*live.Server, *live.Log) {
	log := new(live.Log)
	s := live.Start(t, server.Config{Data: y.data, Logger: slog.New(slog.NewTextHandler(log, nil))})
	testenv.Eventually(t, "the data is checked", func() bool {
		return !bytes.Contains(s.Get(t, "/readyz").Body, []byte("being checked"))
	})
	return s, log
}

func awaitAlert(t *testing.T, s *live.Server, text string) {
	t.Helper()
	testenv.Eventually(t, "an alert says "+text, func() bool {
		alerts := string(s.Get(t, "/v1/alerts").Body)
		return strings.Contains(alerts, `"kind":"damage"`) && strings.Contains(alerts, text)
	})
}

func TestAPlanThatHasLostFactsStopsAndSaysSo(t *testing.T) {
	t.Parallel()
	y := storeYear(t)
	testenv.CutTail(t, testenv.LogFile(y.data, "TIMEFENCE_FACTS"), 500)
	const report = `plan p has lost 2 stored messages with 2 facts (order.placed \"SO-12\", period.ticked`

	for range 2 { // the second start has only the record of the first to go by
		s, _ := y.start(t)
		s.Get(t, "/readyz").Problem(http.StatusServiceUnavailable, report, "timefence repair --name p")
		s.Send(t, "p", live.Order("new", "2022-01-05", 1)).Problem(http.StatusServiceUnavailable, report)
		s.Close(t, "p", "2022-01").Problem(http.StatusServiceUnavailable, report)
		s.Get(t, "/v1/plans/p/status").Holds(`{"current": false}`)
		s.Get(t, "/v1/plans/p/verification").Holds(`{"equal": false, "lost": [{"id": "SO-12"}, {}]}`)
		awaitAlert(t, s, "Plan p has lost 2 stored messages")

		s.Close(t, "other", "2022-01").Is(http.StatusOK)
		s.Get(t, "/v1/plans/other/verification").Holds(`{"equal": true, "cycles": 13}`)
		s.Stop()
	}
}

func TestBothWaysBackFromLostFactsGiveTheUndisturbedLedger(t *testing.T) {
	t.Parallel()
	for name, wayBack := range map[string]func(*testing.T, *storedYear, *live.Server){
		"repair": func(t *testing.T, y *storedYear, s *live.Server) {
			s.Do(t, http.MethodPost, "/v1/plans/p/repair", "{}").
				Holds(`{"lost": [{"id": "SO-7"}], "reopen_from": "2021-07"}`)
			s.Do(t, http.MethodPost, "/v1/plans/p/reopen", `{"from": "2021-07"}`).Is(http.StatusOK)
			s.Send(t, "p", y.orders...).Is(http.StatusAccepted)
			s.Close(t, "p", "2021-12").Is(http.StatusOK)
		},
		"restore": func(t *testing.T, y *storedYear, s *live.Server) {
			s.Do(t, http.MethodDelete, "/v1/plans/p", "").Holds(`{}`)
			s.With("Content-Type", "application/gzip").Do(t, http.MethodPost, "/v1/restore?plan=p", y.backup).
				Is(http.StatusOK)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			y := storeYear(t)
			testenv.FlipBitIn(t, testenv.LogFile(y.data, "TIMEFENCE_FACTS"), "SO-7")
			s, log := y.start(t)
			if !strings.Contains(log.String(), "facts are lost") {
				t.Errorf("the log lacks the loss:\n%s", log)
			}
			wayBack(t, y, s)
			s.Get(t, "/readyz").Is(http.StatusOK)
			s.Get(t, "/v1/plans/p/ledger").Holds(y.ledger)
			s.Get(t, "/v1/plans/p/verification").Holds(`{"equal": true, "cycles": 12}`)
			testenv.Eventually(t, "the alert ends", func() bool {
				return !bytes.Contains(s.Get(t, "/v1/alerts").Body, []byte(`"kind":"damage"`))
			})
		})
	}
}

func TestLostEventsAreRebuiltAndThatIsReported(t *testing.T) {
	t.Parallel()
	for name, harm := range map[string]func(*testing.T, string){
		"the tail": func(t *testing.T, file string) { testenv.CutTail(t, file, 5000) },
		"half":     func(t *testing.T, file string) { testenv.CutTail(t, file, len(testenv.ReadFile(t, file))/2) },
		"all":      func(t *testing.T, file string) { testenv.CutTail(t, file, len(testenv.ReadFile(t, file))) },
		"one bit":  func(t *testing.T, file string) { testenv.FlipBitIn(t, file, `/timefence/p/horizon","id":"9"`) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			y := storeYear(t)
			harm(t, testenv.LogFile(y.data, "TIMEFENCE_EVENTS"))
			s, log := y.start(t)
			testenv.Eventually(t, "the ledger can be read", func() bool {
				return s.Get(t, "/v1/plans/p/ledger").Status != http.StatusServiceUnavailable
			})
			s.Get(t, "/readyz").Is(http.StatusOK)
			s.Get(t, "/v1/plans/p/ledger").Holds(y.ledger)
			s.Close(t, "p", "2022-01").Holds(`{"closed": 1}`)

			verification := s.Get(t, "/v1/plans/p/verification").Holds(`{"equal": true, "cycles": 13}`)
			if !bytes.Contains(verification.Body, []byte(`"rebuilt"`)) || !strings.Contains(log.String(), "are lost") {
				t.Errorf("the rebuilding is not reported:\n%s\n%s", verification.Body, log)
			}
			awaitAlert(t, s, "was rebuilt from them")
		})
	}
}
