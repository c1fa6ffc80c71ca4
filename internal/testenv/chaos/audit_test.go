//go:build linux

package chaos_test

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
	"github.com/timefence/timefence/services"
)

// audit stops the senders, and returns a finding for each harm that the faults have done.
func (s *stack) audit() []string {
	// A plan with a broken log may never answer its sender, so check the logs before waiting for the senders.
	if findings := s.auditLogs(); findings != nil {
		return findings
	}
	s.awaitProgress(s.senders...)
	for _, sender := range s.senders {
		sender.stop()
	}
	var findings []string
	undisturbed := live.Start(s.tb, server.Config{})
	for _, sender := range s.senders {
		<-sender.done
		findings = append(findings, s.auditPlan(sender, undisturbed)...)
	}
	for _, service := range s.services {
		if crash := crashReport.FindString(service.log.String()); crash != "" {
			findings = append(findings, service.name+" crashed: "+crash)
		}
	}
	return append(findings, s.auditLogs()...)
}

// crashReport matches the start of what a Go program prints when it crashes.
var crashReport = regexp.MustCompile(`(?s)(panic|fatal error:).{0,1000}`)

// auditLogs checks that each planning service has published each of its events once.
// A service's ids for a plan count up from 1, so any other id shows a gap or a repeat.
func (s *stack) auditLogs() (findings []string) {
	for _, sender := range s.senders {
		for _, service := range services.Planning() {
			var ids []string
			testenv.Eventually(s.tb, "the log is read", func() bool {
				var err error
				ids, err = s.eventIDs(sender.plan, service.Name)
				return err == nil
			})
			for i, id := range ids {
				if id != strconv.Itoa(i+1) {
					const format = "%s: %s's event %d has the id %s, so one is lost or doubled"
					findings = append(findings, fmt.Sprintf(format, sender.plan, service.Name, i+1, id))
					break
				}
			}
		}
	}
	return findings
}

// eventIDs returns the ids of a service's events for a plan, in the order of the log.
func (s *stack) eventIDs(plan, service string) (ids []string, err error) {
	for record, err := range s.bus.Read(s.tb.Context(), plan, 0, events.AllOf(service)) {
		if err != nil {
			return nil, err
		}
		var event struct {
			ID string `json:"id"`
		}
		testenv.Check(s.tb, json.Unmarshal(record.Data, &event))
		ids = append(ids, event.ID)
	}
	return ids, nil
}

// auditPlan sends each of a sender's acknowledged requests once to an undisturbed
// server, and compares the plan there with the stack's.
func (s *stack) auditPlan(sender *sender, undisturbed *live.Server) (findings []string) {
	for _, r := range sender.acknowledged {
		undisturbed.With("Content-Type", r.contentType()).Do(s.tb, r.method, r.path, r.body).Holds(`{}`)
	}
	planPath := "/v1/plans/" + sender.plan
	fromStack := func(path string) live.Answer { return getWithRetries(s.tb, s.gatewayURL, planPath+path) }
	fromUndisturbed := func(path string) live.Answer { return undisturbed.Get(s.tb, planPath+path).Is(http.StatusOK) }
	report := func(format string, args ...any) {
		findings = append(findings, sender.plan+": "+fmt.Sprintf(format, args...))
	}

	// The stack computes nervousness from the versions in Redis, so this checks Redis too.
	for _, path := range []string{"/ledger", "/nervousness"} {
		if !bytes.Equal(fromStack(path).Body, fromUndisturbed(path).Body) {
			report("%s differs from the undisturbed one", path)
		}
	}

	// The ledger has only totals. The orders show whose units wait, and which have shipped.
	const orders = "/export?table=orders&format=csv"
	if !bytes.Equal(fromStack(orders).Body, fromUndisturbed(orders).Body) {
		report("the orders' fates differ from the undisturbed ones")
	}

	ledger := live.Decode[engine.Ledger](fromStack("/ledger"))
	hasBacklog := func(row engine.Row) bool { return row.Backlog > 0 }
	if sender.variant.fallsShort && !slices.ContainsFunc(ledger.Rows, hasBacklog) {
		report("it never had a backlog, so the faults have not tested one")
	}

	// Only the stack was sent garbage, and a retry may have stored a piece of it twice.
	got := live.Decode[twin.Status](fromStack("/status")).Facts
	want := live.Decode[twin.Status](fromUndisturbed("/status")).Facts
	if got.Accepted != want.Accepted || got.Waiting != want.Waiting || got.Rejected < want.Rejected+sender.garbage {
		report("the facts stand at %+v; want %+v, with %d more rejected", got, want, sender.garbage)
	}

	// A consumer that has lost track would leave the plan right, and every reading slow.
	testenv.Eventually(s.tb, sender.plan+" is current", func() bool {
		return live.Decode[twin.Status](fromStack("/status")).Current
	})
	// None of these faults loses a stored message.
	if err := s.bus.Sound(); errors.Is(err, bus.ErrDamaged) || s.bus.Incident().Number != 0 {
		report("damage is reported: %v, %+v", err, s.bus.Incident())
	}

	verification := fromStack("/verification")
	if !live.Decode[twin.Verification](verification).Equal {
		report("the ledger is not that of its log: %.2000s", verification.Body)
	}
	if findings != nil {
		// The faults never strike twice in the same way, so a rare failure must be
		// explained from its one run.
		keepLog(s.tb, sender.plan, s.planLog(sender.plan))
	}

	s.tb.Logf("%s: %d periods closed, %d facts accepted, %d duplicates dropped, %d rejected, %d requests repeated",
		sender.plan, sender.daysClosed.Load(), got.Accepted, got.Duplicate, got.Rejected, sender.retries.Load())
	return findings
}

// planLog returns a plan's facts and then its events, each on a line.
func (s *stack) planLog(plan string) string {
	var text bytes.Buffer
	for _, topic := range []events.Topic{events.Facts, events.AllOf("*")} {
		for r, err := range s.bus.Read(s.tb.Context(), plan, 0, topic) {
			testenv.Check(s.tb, err)
			stored := r.Stored.Format(time.RFC3339Nano)
			fmt.Fprintf(&text, "%s %d %s cause=%d %q\n", stored, r.Sequence, r.Topic, r.Cause, r.Data)
		}
	}
	return text.String()
}

// getWithRetries reads a path, and tries again while the answer is 503. The last
// answer must be 200.
func getWithRetries(tb testing.TB, serverURL, path string) live.Answer {
	client := live.Client{URL: serverURL}
	var answer live.Answer
	testenv.Eventually(tb, path+" answers", func() bool {
		answer = client.Get(tb, path)
		return answer.Status != http.StatusServiceUnavailable
	})
	return answer.Is(http.StatusOK)
}
