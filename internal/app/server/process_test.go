//go:build unix

package server_test

import (
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// process is one run of timefence serve.
type process struct {
	cmd *exec.Cmd
	log live.Log
	// ended is closed once the process has exited.
	ended chan struct{}
}

// serve starts the program's serve command, in an empty folder and with an empty
// environment. The process is killed when the test ends, if it still runs.
func serve(t testing.TB, program string, args ...string) *process {
	t.Helper()
	args = append([]string{"serve"}, args...)
	p := &process{cmd: exec.CommandContext(t.Context(), program, args...), ended: make(chan struct{})}
	p.cmd.Dir = t.TempDir()
	p.cmd.Stderr = &p.log
	p.cmd.Env = []string{}
	testenv.Check(t, p.cmd.Start())
	go func() {
		defer close(p.ended)
		_ = p.cmd.Wait() // terminate checks the exit status.
	}()
	t.Cleanup(func() { <-p.ended })
	return p
}

// servingLine matches the line that a process logs once it serves, and captures its URL.
var servingLine = regexp.MustCompile(`msg=serving url="?([^" ]*)`)

// awaitURL waits until the process serves. It returns the process's HTTP address,
// or "" if it has none.
func (p *process) awaitURL(t testing.TB) string {
	t.Helper()
	testenv.Eventually(t, "the process serves", func() bool {
		select {
		case <-p.ended:
			t.Fatalf("%v has ended:\n%s", p.cmd.Args, &p.log)
		default:
		}
		return servingLine.MatchString(p.log.String())
	})
	return servingLine.FindStringSubmatch(p.log.String())[1]
}

// kill ends the process with SIGKILL, and waits until it has exited.
func (p *process) kill(t testing.TB) {
	t.Helper()
	testenv.Check(t, p.cmd.Process.Kill())
	<-p.ended
}

// terminate sends SIGTERM to some processes, and checks that each exits with success.
func terminate(t testing.TB, processes ...*process) {
	t.Helper()
	for _, p := range processes {
		testenv.Check(t, p.cmd.Process.Signal(syscall.SIGTERM))
	}
	for _, p := range processes {
		<-p.ended
		if !p.cmd.ProcessState.Success() {
			t.Errorf("%v: %v after SIGTERM\n%s", p.cmd.Args, p.cmd.ProcessState, &p.log)
		}
	}
}

// separateProcesses runs each service in a process of its own, on an outside NATS and Redis.
type separateProcesses struct {
	program  string
	natsDir  string
	redisURL string

	nats       *bus.Server
	processes  []*process
	gatewayURL string
}

func (s *separateProcesses) start(t *testing.T) {
	s.nats = live.NATS(t, s.natsDir, bus.Listener{Address: live.AnyPort})
	s.processes = nil
	for _, name := range server.ServiceNames() {
		args := []string{"--services", name, "--nats", s.nats.URL(), "--redis", s.redisURL}
		if name == "gateway" {
			args = append(args, "--listen", live.AnyPort)
		}
		s.processes = append(s.processes, serve(t, s.program, args...))
	}
	for _, p := range s.processes {
		if url := p.awaitURL(t); url != "" {
			s.gatewayURL = url
		}
	}
}

func (s *separateProcesses) client() live.Client { return live.Client{URL: s.gatewayURL} }

func (s *separateProcesses) restart(t *testing.T) {
	terminate(t, s.processes...)
	s.nats.Stop()
	s.start(t)
}

func TestProcesses(t *testing.T) {
	t.Parallel()
	program := testenv.Build(t)

	t.Run("the cases in separate processes", func(t *testing.T) {
		t.Parallel()
		s := &separateProcesses{program: program, natsDir: t.TempDir(), redisURL: testenv.Redis(t)}
		s.start(t)
		testCases(t, s)
		const plansPerCase, cyclesPerPlan = 2, 36
		awaitVersions(t, s.redisURL, nil, int64(len(testenv.Cases)*plansPerCase*cyclesPerPlan))
		terminate(t, s.processes...)
	})

	t.Run("a killed server keeps what it acknowledged", func(t *testing.T) {
		t.Parallel()
		args := []string{"--data", t.TempDir(), "--listen", live.AnyPort}
		p := serve(t, program, args...)
		c := live.Client{URL: p.awaitURL(t)}
		c.Put(t, "p", live.Plan).Is(http.StatusCreated)
		c.Send(t, "p", orders(0, 1000, "2021-01-15")...).Is(http.StatusAccepted)
		p.kill(t)

		p = serve(t, program, args...)
		c.URL = p.awaitURL(t)
		c.Close(t, "p", "2021-01").Holds(`{"ledger": [{"arrived": 3000}]}`)
		terminate(t, p)
	})

	t.Run("NATS has a port only when asked", func(t *testing.T) {
		t.Parallel()
		tests := []struct {
			args []string
			want int
		}{
			{[]string{"--listen", live.AnyPort}, 1},
			{[]string{"--listen", live.AnyPort, "--nats-listen", live.AnyPort}, 2},
		}
		for _, test := range tests {
			p := serve(t, program, test.args...)
			p.awaitURL(t)
			if got := listeningSockets(t, p.cmd.Process); got != test.want {
				t.Errorf("%v listens on %d sockets, want %d", test.args, got, test.want)
			}
			terminate(t, p)
		}
	})
}

// listeningSockets counts the TCP sockets on which a process listens.
func listeningSockets(t *testing.T, p *os.Process) int {
	dir := "/proc/" + strconv.Itoa(p.Pid)
	files, err := os.ReadDir(dir + "/fd")
	if err != nil {
		t.Skip("needs Linux's /proc")
	}
	openFiles := map[string]bool{}
	for _, file := range files {
		target, _ := os.Readlink(dir + "/fd/" + file.Name()) // It may have been closed since.
		openFiles[target] = true
	}

	// The tables list the sockets of all processes, one on each line.
	const (
		stateColumn    = 3
		inodeColumn    = 9
		stateListening = "0A"
	)
	count := 0
	for _, table := range []string{"/net/tcp", "/net/tcp6"} {
		text, _ := os.ReadFile(dir + table) // There may be no IPv6.
		for line := range strings.Lines(string(text)) {
			fields := strings.Fields(line)
			if len(fields) <= inodeColumn || fields[stateColumn] != stateListening {
				continue
			}
			if openFiles["socket:["+fields[inodeColumn]+"]"] {
				count++
			}
		}
	}
	return count
}

func TestOnlyAGivenFlagChangesTheLimitOnFacts(t *testing.T) {
	t.Parallel()
	program, data := testenv.Build(t), t.TempDir()
	const oneMiB = `timefence_storage_limit_bytes{place="facts"} 1.048576e+06`
	for _, step := range []struct {
		flags   []string
		limited bool
	}{
		{nil, false},
		{[]string{"--max-facts-mib", "1"}, true},
		{nil, true},
		{[]string{"--max-facts-mib", "0"}, false},
	} {
		p := serve(t, program, append(step.flags, "--data", data, "--listen", live.AnyPort)...)
		metrics := live.Client{URL: p.awaitURL(t)}.Get(t, "/metrics").Is(http.StatusOK).Body
		if limited := strings.Contains(string(metrics), oneMiB); limited != step.limited {
			t.Errorf("with the flags %q, the log is limited: %v", step.flags, limited)
		}
		terminate(t, p)
	}
}
