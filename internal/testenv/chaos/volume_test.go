//go:build linux

package chaos_test

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// smallVolume returns a folder on a file system of its own, which a test can fill.
// The file system is mounted in a namespace that ends with the test, so it needs no
// privilege and leaves nothing behind.
func smallVolume(tb testing.TB, size string) string {
	dir := tb.TempDir()
	// The script prints a line once it has mounted the volume. Then cat keeps the
	// namespace alive, by waiting on a pipe to which nothing is written.
	const script = `mount -t tmpfs -o size="$1" tmpfs "$0" && echo && exec cat`
	unshare := testenv.Program(tb, "unshare")
	holder := exec.CommandContext(tb.Context(), unshare, "--map-root-user", "--mount", "sh", "-c", script, dir, size)
	_, err := holder.StdinPipe()
	testenv.Check(tb, err)
	mounted, err := holder.StdoutPipe()
	testenv.Check(tb, err)
	testenv.Check(tb, holder.Start())
	tb.Cleanup(func() { _ = holder.Wait() })
	if _, err := bufio.NewReader(mounted).ReadByte(); err != nil {
		testenv.Lacks(tb, "user namespaces, to mount a volume of its own")
	}
	// From outside the namespace, the mount is visible only through the holder's root.
	return "/proc/" + strconv.Itoa(holder.Process.Pid) + "/root" + dir
}

// fill takes all the room on a volume but some bytes, as another program might. It
// returns a function that gives the room back.
func fill(tb testing.TB, volume string, leave int64) (free func()) {
	filler, err := os.CreateTemp(volume, "filler")
	testenv.Check(tb, err)
	// The size is set in one step, so that the volume is never fuller than is asked for.
	if leave > 0 {
		testenv.Check(tb, syscall.Fallocate(int(filler.Fd()), 0, 0, freeBytes(tb, volume)-leave))
	} else {
		block := make([]byte, 1<<20)
		for err == nil {
			_, err = filler.Write(block)
		}
		if !errors.Is(err, syscall.ENOSPC) {
			tb.Fatal(err)
		}
	}
	return func() { testenv.Check(tb, errors.Join(filler.Close(), os.Remove(filler.Name()))) }
}

func freeBytes(tb testing.TB, volume string) int64 {
	var stat syscall.Statfs_t
	testenv.Check(tb, syscall.Statfs(volume, &stat))
	return int64(stat.Bavail) * stat.Bsize
}

// fillVolume fills the volume of the NATS node, and requires that the gateway refuses a
// write and is not ready, both for that reason. It then frees the room and restarts
// NATS, which would not store again otherwise, and requires that all goes on.
func (s *stack) fillVolume() string {
	n := s.nodes[0]
	s.awaitProgress(s.senders[0])
	// The writes go to a plan of their own, which the audit leaves alone.
	gateway := live.Client{URL: s.gatewayURL}
	const plan = "refused"
	testenv.Eventually(s.tb, "the plan exists", func() bool {
		return gateway.Put(s.tb, plan, live.Plan).Status < http.StatusMultipleChoices
	})
	loggedBefore := len(n.log.String())
	free := fill(s.tb, n.store, 0)

	const cause = "storage seems to be full"
	// A single order might still fit into the last block of the log's file.
	orders := slices.Repeat([]string{live.Order("again", "2021-01-15", 1)}, 100)
	testenv.Eventually(s.tb, "a write gets a 503", func() bool {
		answer := gateway.Send(s.tb, plan, orders...)
		return answer.Status == http.StatusServiceUnavailable && bytes.Contains(answer.Body, []byte(cause))
	})
	if !strings.Contains(n.log.String()[loggedBefore:], "no space left") {
		s.tb.Error("the write was refused before NATS ran out of room")
	}
	gateway.Get(s.tb, "/readyz").Problem(http.StatusServiceUnavailable, cause, "restart NATS")

	free()
	s.restart(n.process, pick(s, syscall.SIGTERM, syscall.SIGKILL))
	awaitReady(s.tb, gateway)
	s.awaitProgress(s.senders...)
	return n.name
}

func awaitReady(tb testing.TB, c live.Client) {
	tb.Helper()
	testenv.Eventually(tb, "the server is ready", func() bool { return c.Get(tb, "/readyz").Status == http.StatusOK })
}

// embedded is a server with an embedded NATS on a small volume, and a plan named p.
type embedded struct {
	*live.Server
	t      *testing.T
	config server.Config
	volume string
	log    live.Log
	// orders counts the orders that were accepted.
	orders int
}

func startEmbedded(t *testing.T) *embedded {
	e := &embedded{t: t, volume: smallVolume(t, "96m")}
	e.config = server.Config{
		Data:       filepath.Join(e.volume, "data"),
		NATSListen: live.AnyPort,
		Logger:     slog.New(slog.NewTextHandler(&e.log, nil)),
	}
	e.Server = live.Start(t, e.config)
	e.Put(t, "p", live.Plan).Is(http.StatusCreated)
	return e
}

// send sends the next orders.
func (e *embedded) send(count int) live.Answer {
	var orders []string
	for i := range count {
		orders = append(orders, live.Order(fmt.Sprintf("SO-%08d", e.orders+i), "2021-01-15", 1))
	}
	answer := e.Send(e.t, "p", orders...)
	if answer.Status == http.StatusAccepted {
		e.orders += count
	}
	return answer
}

func (e *embedded) await(path, text string) {
	e.t.Helper()
	testenv.Eventually(e.t, path+" has "+text, func() bool {
		return bytes.Contains(e.Get(e.t, path).Body, []byte(text))
	})
}

// awaitBooked waits until the services have answered each order, and the plan's settings.
func (e *embedded) awaitBooked() {
	e.t.Helper()
	e.await("/v1/plans/p/status", fmt.Sprintf(`"accepted":%d,`, e.orders+1))
}

func (e *embedded) isFull() {
	e.t.Helper()
	const cause = "The disk that holds --data is full"
	e.send(1).Problem(http.StatusServiceUnavailable, cause, "Free some")
	e.Get(e.t, "/readyz").Problem(http.StatusServiceUnavailable, cause, "Free some")
	e.await("/v1/alerts", cause)
}

func (e *embedded) goesOn() {
	e.t.Helper()
	testenv.Eventually(e.t, "a write is accepted", func() bool { return e.send(100).Status == http.StatusAccepted })
	awaitReady(e.t, e.Client)
	e.awaitBooked()
	e.Close(e.t, "p", "2021-01").Is(http.StatusOK)
	e.Get(e.t, "/v1/plans/p/verification").Holds(`{"equal": true, "cycles": 1}`)
}

func TestAnEmbeddedServerStopsShortOfAFullDisk(t *testing.T) {
	t.Parallel()
	e := startEmbedded(t)
	free := fill(t, e.volume, 40<<20)
	e.await("/v1/alerts", "% full")
	e.Get(t, "/readyz").Is(http.StatusOK)

	testenv.Eventually(t, "a write is refused", func() bool { return e.send(500).Status != http.StatusAccepted })
	e.awaitBooked() // The reserve lets the services finish.
	// A batch that was being staged may have given back a little room since.
	freeMore := fill(t, e.volume, 24<<20)
	e.isFull()

	// A program that publishes straight to NATS is stopped too. No service reads its stream.
	conn, err := nats.Connect(e.NATSURL)
	testenv.Check(t, err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	testenv.Check(t, err)
	_, err = js.CreateStream(t.Context(), jetstream.StreamConfig{Name: "other"})
	testenv.Check(t, err)
	for err == nil {
		_, err = js.Publish(t.Context(), "other", make([]byte, 100<<10))
	}
	if left := freeBytes(t, e.volume); left < 8<<20 || strings.Contains(e.log.String(), "no space left") {
		t.Errorf("NATS has left only %d bytes, and says %v", left, err)
	}
	if _, err := js.Publish(t.Context(), events.FactsSubject("p"), make([]byte, 200<<10)); err == nil {
		t.Error("NATS takes facts on a full disk")
	}

	// A server that starts on a full disk must not keep to the room that it found then.
	e.Stop()
	e.Server = live.Start(t, e.config)
	e.isFull()
	free()
	freeMore()
	for range 40 {
		e.send(500).Is(http.StatusAccepted)
	}
	e.goesOn()
}

func TestAnEmbeddedServerGoesOnAfterAnotherProgramFilledItsDisk(t *testing.T) {
	t.Parallel()
	e := startEmbedded(t)
	e.send(100).Is(http.StatusAccepted)
	e.awaitBooked()
	conn, err := nats.Connect(e.NATSURL)
	testenv.Check(t, err)
	defer conn.Close()

	// These messages come before the server has looked at the disk, and so meet ENOSPC. If
	// the server was quicker, the disk is filled again.
	var free func()
	testenv.Eventually(t, "a write of NATS fails", func() bool {
		if free != nil {
			free()
			awaitReady(t, e.Client)
		}
		free = fill(t, e.volume, 0)
		_, _ = conn.Request(events.FactsSubject("other"), make([]byte, 100<<10), time.Second) // It is meant to fail.
		return strings.Contains(e.log.String(), "critical write error")
	})
	e.isFull()
	free()
	e.goesOn()
	testenv.Eventually(t, "the port is open again", func() bool { return conn.Stats().Reconnects > 0 })

	e.Stop()
	free = fill(t, e.volume, 0)
	e.config.Listen = live.AnyPort
	if _, err := server.Start(t.Context(), e.config); err == nil || !strings.Contains(err.Error(), "is full; free") {
		t.Errorf("got %v, want a full disk", err)
	}
	free()
	e.Server = live.Start(t, e.config)
	e.Get(t, "/v1/plans/p/verification").Holds(`{"equal": true, "cycles": 1}`)
}
