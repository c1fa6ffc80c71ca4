package bus_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/testenv"
)

const (
	factStream  = "TIMEFENCE_FACTS"
	eventStream = "TIMEFENCE_EVENTS"
)

// restartWith stops an outside server, lets a function harm its files, and starts it again.
func (o *outside) restartWith(t *testing.T, harm func(folder string)) {
	t.Helper()
	o.Stop()
	harm(o.config.Dir)
	o.start(t)
}

// awaitIncident waits until a bus has recorded a loss, and can be used again.
func awaitIncident(t *testing.T, b *bus.Bus) bus.Incident {
	t.Helper()
	testenv.Eventually(t, "a loss is recorded", func() bool {
		_, err := b.Plans(t.Context(), events.Facts)
		return b.Incident().Number > 0 && err == nil
	})
	return b.Incident()
}

func TestALostConsumerIsCreatedAgain(t *testing.T) {
	t.Parallel()
	server := newOutside(t)
	b := server.open(t)
	start(t, b, new(tally).service())
	send(t, b, "a", 0, 3)
	countedOnce(t, b, "a", 3)

	testenv.Check(t, server.client(t).DeleteConsumer(t.Context(), factStream, "intake-0"))
	send(t, b, "a", 3, 6)
	countedOnce(t, b, "a", 6)
}

func TestARestartRedeliversNothingThatWasDone(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	b := open(t, bus.Config{Dir: folder})
	countAndClose(t, b, "idle", 0, 20)

	b = open(t, bus.Config{Dir: folder})
	restarted := new(tally)
	start(t, b, restarted.service())
	send(t, b, "busy", 0, 1)
	countedOnce(t, b, "busy", 1)
	countedOnce(t, b, "idle", 20)
	if folded := restarted.inputs.Load(); folded != 1 {
		t.Errorf("it folded %d inputs, want only the new one", folded)
	}
}

// The services keep running, with their states in memory and in snapshots, while NATS comes
// back with less than it had. Other plans' events then take the lost sequences.
func TestLostEventsAreDecidedAgainUnderRunningServices(t *testing.T) {
	t.Parallel()
	for name, harm := range map[string]func(*testing.T, string){
		"the tail":  func(t *testing.T, file string) { testenv.CutTail(t, file, 2000) },
		"the file":  func(t *testing.T, file string) { testenv.Check(t, os.Remove(file)) },
		"one event": func(t *testing.T, file string) { testenv.FlipBitIn(t, file, `"period":"7"`) },
		"the last":  func(t *testing.T, file string) { testenv.FlipBitIn(t, file, `"period":"19"`) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := newOutside(t)
			b := open(t, bus.Config{URL: server.URL(), SnapshotAfter: 1})
			start(t, b, new(tally).service())
			send(t, b, "a", 0, 20)
			countedOnce(t, b, "a", 20)
			server.open(t).Close() // which renews the mark

			server.restartWith(t, func(folder string) { harm(t, testenv.LogFile(folder, eventStream)) })
			if incident := awaitIncident(t, b); incident.Events.New == 0 || incident.Facts.New != 0 {
				t.Errorf("the incident is %+v, want lost events only", incident)
			}
			send(t, b, "b", 0, 30)
			send(t, b, "a", 20, 25)
			countedOnce(t, b, "a", 25)
			countedOnce(t, b, "b", 30)
			testenv.Check(t, errors.Join(b.Sound(), b.Audit(t.Context(), "a")))
		})
	}
}

func TestAFactThatTakesALostOnesSequenceIsNotTakenForIt(t *testing.T) {
	t.Parallel()
	server := newOutside(t)
	b := server.open(t)
	countAndClose(t, b, "a", 0, 5)

	// An ERP is back before Timefence is, and fills the log up to its old length.
	server.restartWith(t, func(folder string) {
		file := testenv.LogFile(folder, factStream)
		testenv.CutTail(t, file, 10)
		// After a crash, no index remembers the last sequence.
		testenv.Check(t, os.Remove(filepath.Join(filepath.Dir(file), "index.db")))
	})
	again := `{"specversion":"1.0","source":"test","id":"4","type":"timefence.stock.counted","data":{"quantity":2}}`
	ack, err := server.client(t).Publish(t.Context(), events.FactsSubject("a"), []byte(again))
	testenv.Check(t, err)
	if ack.Sequence != 5 {
		t.Fatalf("the fact has the sequence %d, so none was used again", ack.Sequence)
	}

	b = server.open(t)
	start(t, b, new(tally).service())
	if _, err := b.Append(t.Context(), "a", numbered(5, 6)...); !errors.Is(err, bus.ErrDamaged) {
		t.Fatalf("a write gives %v, want damage", err)
	}
	if incident := b.Incident(); incident.Facts.New != 1 || incident.Unexplained != 0 {
		t.Errorf("the incident is %+v, want one lost fact of a known plan", incident)
	}
	_, err = b.Repair(t.Context(), "a", bus.Change{Kind: events.Repaired, At: time.Now()})
	testenv.Check(t, err)
	send(t, b, "a", 5, 7)
	countedOnce(t, b, "a", 7)
	testenv.Check(t, b.Sound())
}

func TestALostFactThatNoServiceHadSeenIsReported(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	b := open(t, bus.Config{Dir: folder})
	send(t, b, "a", 0, 5)
	b.Close()
	testenv.CutTail(t, testenv.LogFile(folder, factStream), 10)

	for range 2 { // it outlasts a restart
		b.Close()
		b = open(t, bus.Config{Dir: folder})
		if err := b.Sound(); !errors.Is(err, bus.ErrDamaged) || !strings.Contains(err.Error(), "lost 1 message,") {
			t.Fatalf("the bus says %v, want one lost message", err)
		}
	}
	testenv.Check(t, b.AcceptLoss(t.Context()))
	testenv.Check(t, b.Sound())
}

func TestASecondLossKeepsTheTimeOfTheFirst(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	loseLastFact := func(plan string) bus.Incident {
		b := open(t, bus.Config{Dir: folder})
		send(t, b, plan, 0, 5)
		b.Close()
		file := testenv.LogFile(folder, factStream)
		testenv.CutTail(t, file, 10)
		testenv.Check(t, os.Remove(filepath.Join(filepath.Dir(file), "index.db")))
		b = open(t, bus.Config{Dir: folder})
		defer b.Close()
		return b.Incident()
	}
	first, second := loseLastFact("a"), loseLastFact("b")
	if second.Unexplained != 2 || first.LastKept.IsZero() || !second.LastKept.Equal(first.LastKept) {
		t.Errorf("%+v follows %+v; want both losses, since the time of the first", second, first)
	}
}

// The record of the incidents is kept under the same name as the system's alerts.
func TestLostSystemAlertsBringNoAcceptedLossBack(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	b := open(t, bus.Config{Dir: folder})
	send(t, b, "a", 0, 5)
	b.Close()
	testenv.CutTail(t, testenv.LogFile(folder, factStream), 10)

	b = open(t, bus.Config{Dir: folder})
	testenv.Check(t, b.AcceptLoss(t.Context()))
	var last uint64
	for _, message := range []string{"first", "doomed", "third"} {
		var err error
		alerts := &events.AlertsChanged{Open: []events.Alert{{Message: message}}}
		last, err = b.Publish(t.Context(), events.System, last, time.Now(), alerts)
		testenv.Check(t, err)
	}
	b.Close()
	testenv.FlipBitIn(t, testenv.LogFile(folder, eventStream), "doomed")

	b = open(t, bus.Config{Dir: folder})
	testenv.Eventually(t, "a second loss is recorded", func() bool { return b.Incident().Number == 2 })
	if incident := awaitIncident(t, b); incident.Facts.New != 0 || incident.Events.New != 1 || incident.Err() != nil {
		t.Errorf("the incident is %+v, want one lost event only", incident)
	}
	if kept := collect(t, b.Read(t.Context(), events.System, 0, events.MonitorAlerts)); len(kept) != 2 {
		t.Errorf("%d changes of the alerts can be read, want 2", len(kept))
	}
}

func TestALostRenamingIsReportedAndRepairKeepsTheFactsSince(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	b := open(t, bus.Config{Dir: folder})
	runner := start(t, b, new(tally).service())
	send(t, b, "old", 0, 5)
	renaming := bus.Change{Kind: events.Renamed, At: time.Now(), OldName: "old", NewName: "new"}
	testenv.Check(t, b.Rename(t.Context(), renaming))
	send(t, b, "new", 5, 8)
	countedOnce(t, b, "new", 8)
	runner.Stop()
	b.Close()
	testenv.FlipBitIn(t, testenv.LogFile(folder, factStream), `"revision":1`)

	b = open(t, bus.Config{Dir: folder})
	awaitIncident(t, b)
	if err := b.Writable(t.Context(), "new"); err == nil || !strings.Contains(err.Error(), "had not been made") {
		t.Fatalf("a write gives %v, want the lost change", err)
	}
	_, err := b.Repair(t.Context(), "new", bus.Change{Kind: events.Repaired, At: time.Now()})
	testenv.Check(t, err)
	same(t, "facts", factIDs(t, collect(t, b.Read(t.Context(), "new", 0, events.Facts))...), []int{5, 6, 7})
}

func TestAKnownLossIsNotFoundAgain(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	run := func(from, to int) bus.Incident {
		b := open(t, bus.Config{Dir: folder})
		defer b.Close()
		defer start(t, b, new(tally).service()).Stop()
		send(t, b, "a", from, to)
		countedOnce(t, b, "a", to)
		testenv.Check(t, b.Sound())
		return b.Incident()
	}
	run(0, 10)
	testenv.FlipBitIn(t, testenv.LogFile(folder, eventStream), `"period":"3"`)
	for i := 10; i < 13; i++ {
		if incident := run(i, i+1); incident.Number != 1 {
			t.Fatalf("the last incident is %+v, want the first", incident)
		}
	}
}

func TestWithoutTheMarkEveryPlanIsAudited(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	b := open(t, bus.Config{Dir: folder})
	countAndClose(t, b, "a", 0, 5)
	testenv.CutTail(t, testenv.LogFile(folder, factStream), 10)
	snapshots := filepath.Dir(filepath.Dir(testenv.LogFile(folder, "OBJ_TIMEFENCE_SNAPSHOTS")))
	testenv.Check(t, os.RemoveAll(snapshots))

	b = open(t, bus.Config{Dir: folder})
	if damage := b.Standing("a").Damage; damage == nil || damage.Messages != 1 {
		t.Errorf("the damage is %+v, want one lost message", damage)
	}
}

func TestABitThatFlipsWhileNATSRunsIsFoundByReading(t *testing.T) {
	t.Parallel()
	for name, text := range map[string]string{
		"first": `"period":"0"`, "middle": `"period":"7"`, "last": `"period":"19"`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			b := open(t, bus.Config{Dir: folder})
			start(t, b, new(tally).service())
			send(t, b, "a", 0, 20)
			countedOnce(t, b, "a", 20)

			// NATS answers from memory until a file has not been used for a while. Filling
			// the file with other plans' events moves all later writes to the next one.
			for i := range 10 {
				padding := &events.AlertsChanged{Open: []events.Alert{{Message: strings.Repeat("x", 1_000_000)}}}
				_, err := b.Publish(t.Context(), planNames(10)[i], 0, time.Now(), padding)
				testenv.Check(t, err)
			}
			testenv.FlipBitIn(t, testenv.LogFile(folder, eventStream), text)
			testenv.Eventually(t, "a reading fails", func() bool {
				time.Sleep(cacheLifetime)
				count := 0
				for _, err := range b.Read(t.Context(), "a", 0, events.IntakeClose) {
					if errors.Is(err, bus.ErrDamaged) {
						return true
					}
					testenv.Check(t, err)
					count++
				}
				if count != 20 {
					t.Fatalf("the reading has %d records and no error", count)
				}
				return false
			})

			awaitIncident(t, b)
			send(t, b, "a", 20, 22)
			countedOnce(t, b, "a", 22)
		})
	}
}

// cacheLifetime is a little longer than NATS keeps an unused file in memory.
const cacheLifetime = 11 * time.Second
