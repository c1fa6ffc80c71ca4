package bus_test

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/testenv"
)

// These tests harm the bytes that frame a stored message, and find them by its subject. The
// length of the headers follows the subject, and the other 22 bytes come before it.

// flipNear flips a bit of a file, counted from the start of the second place that has a
// text. After a crash, NATS also lacks the index of the file.
func flipNear(t *testing.T, path, text string, bit int, crashed bool) {
	t.Helper()
	content := testenv.ReadFile(t, path)
	parts := bytes.SplitN(content, []byte(text), 3)
	bit += 8 * (len(parts[0]) + len(text) + len(parts[1]))
	content[bit/8] ^= 1 << (bit % 8)
	testenv.Check(t, os.WriteFile(path, content, 0o600))
	if crashed {
		testenv.Check(t, os.Remove(filepath.Join(filepath.Dir(path), "index.db")))
	}
}

func TestAWrongLengthOfTheHeadersLosesNothing(t *testing.T) {
	t.Parallel()
	for _, bit := range []int{0, 1, 2, 3, 4, 5, 6, 7, 12, 31} {
		t.Run(fmt.Sprint(bit), func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			b := open(t, bus.Config{Dir: folder})
			countAndClose(t, b, "a", 0, 3)
			const subject = "timefence.log.0.a." + string(events.IntakeClose)
			flipNear(t, testenv.LogFile(folder, eventStream), subject, 8*len(subject)+bit, true)

			b = open(t, bus.Config{Dir: folder})
			start(t, b, new(tally).service())
			send(t, b, "a", 3, 4)
			countedOnce(t, b, "a", 4)
			testenv.Check(t, b.Audit(t.Context(), "a"))
			if incident := b.Incident(); incident.Number != 0 {
				t.Errorf("the bus reports %+v", incident)
			}
		})
	}
}

func TestAWrongLengthOrSequenceIsALoss(t *testing.T) {
	t.Parallel()
	const subject = "timefence.log.0.a.facts"
	const length, sequence = -8 * 22, -8 * 18
	for _, bit := range []int{length, length + 8, length + 30, sequence, sequence + 3, sequence + 58, sequence + 62} {
		t.Run(fmt.Sprint(bit), func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			b := open(t, bus.Config{Dir: folder})
			countAndClose(t, b, "a", 0, 4)
			flipNear(t, testenv.LogFile(folder, factStream), subject, bit, false)

			b = open(t, bus.Config{Dir: folder})
			awaitIncident(t, b)
			damage, err := b.Repair(t.Context(), "a", bus.Change{Kind: events.Repaired, At: time.Now()})
			testenv.Check(t, err)
			if damage.Messages != 3 {
				t.Errorf("the damage is %+v, want the second message and all after it", damage)
			}
			start(t, b, new(tally).service())
			send(t, b, "a", 1, 5)
			countedOnce(t, b, "a", 5)
			testenv.Check(t, b.Sound())
		})
	}
}

// This fails if a new NATS writes its files in another way.
func TestSoundFilesAreNotTakenForDamaged(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	testenv.Check(t, err)
	defer log.Close()
	for i := range 3 {
		b := open(t, bus.Config{Dir: folder, SnapshotAfter: 1, Logger: slog.New(slog.NewTextHandler(log, nil))})
		countAndClose(t, b, "a", 5*i, 5*i+5)
	}
	if text := testenv.ReadFile(t, log.Name()); bytes.Contains(text, []byte("damaged")) {
		t.Errorf("the log says:\n%s", text)
	}
}

func TestAWrongLengthOfAFactsSubjectIsALoss(t *testing.T) {
	t.Parallel()
	const subject = "timefence.log.0.a.facts"
	for i := range 14 {
		bit, crashed := i/2, i%2 == 1
		t.Run(fmt.Sprint(bit, crashed), func(t *testing.T) {
			t.Parallel()
			server := newOutside(t)
			b := server.open(t)
			runner := start(t, b, new(tally).service())
			for id := range 3 {
				// With headers, the wrong length would fail the checksum.
				fact := fmt.Sprintf(`{"specversion": "1.0", "source": "test", "id": "%d", `+
					`"type": "timefence.stock.counted", "data": {"quantity": 1}}`, id)
				message := &nats.Msg{Subject: events.FactsSubject("a"), Data: []byte(fact)}
				_, err := server.client(t).PublishMsg(t.Context(), message)
				testenv.Check(t, err)
			}
			countedOnce(t, b, "a", 3)
			runner.Stop()
			b.Close()
			server.restartWith(t, func(folder string) {
				flipNear(t, testenv.LogFile(folder, factStream), subject, bit-16, crashed)
			})

			b = server.open(t)
			testenv.Eventually(t, "the loss is reported", func() bool { return errors.Is(b.Sound(), bus.ErrDamaged) })
			awaitIncident(t, b)
			if damage := b.Standing("a").Damage; damage == nil || damage.Messages != 1 {
				t.Errorf("the damage is %+v, want one lost message", damage)
			}
		})
	}
}
