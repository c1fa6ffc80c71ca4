//go:build linux

package chaos_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/testenv"

	"github.com/timefence/timefence/internal/testenv/live"
)

// restartDelay is how long a process stays down after it has exited by itself.
const restartDelay = 250 * time.Millisecond

// process is a program that is started again whenever it exits, as under a
// container's restart policy. Only stop and kill keep it down.
type process struct {
	name string
	// command is the program's path, followed by its arguments.
	command []string
	// log holds the output of all its runs.
	log live.Log

	// mu guards the fields below.
	mu sync.Mutex
	// cmd is the latest run, or nil while the process is kept down.
	cmd *exec.Cmd
	// ended is closed once cmd has exited.
	ended chan struct{}
}

// startProcess runs a command until the test ends. If the test fails, the process's
// log becomes one of its artifacts.
func startProcess(tb testing.TB, name string, command ...string) *process {
	p := &process{name: name, command: command}
	p.start(tb)
	tb.Cleanup(func() {
		p.kill()
		if tb.Failed() {
			keepLog(tb, name, p.log.String())
		}
	})
	return p
}

// keepLog makes the log of a process or a plan an artifact of the test.
func keepLog(tb testing.TB, name, text string) {
	path := filepath.Join(tb.ArtifactDir(), name+".log")
	testenv.Check(tb, os.WriteFile(path, []byte(text), 0o600))
	tb.Logf("with -artifacts, the log of %s is kept as %s", name, path)
}

// start starts the process if it is down.
func (p *process) start(tb testing.TB) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.cmd == nil {
		p.run(tb)
	}
}

// run starts one run of the command, and arranges for the next. The caller must
// hold p.mu.
func (p *process) run(tb testing.TB) {
	cmd := exec.Command(p.command[0], p.command[1:]...)
	cmd.Stdout = &p.log
	cmd.Stderr = &p.log
	cmd.Env = []string{}
	// The process must not outlive a test that dies without cleaning up.
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if err := cmd.Start(); err != nil {
		tb.Error(err)
		return
	}
	ended := make(chan struct{})
	p.cmd = cmd
	p.ended = ended

	go func() {
		_ = cmd.Wait() // The audit finds crashes in the log.
		close(ended)
		time.Sleep(restartDelay)
		p.mu.Lock()
		defer p.mu.Unlock()
		// If the test stopped this run, p.cmd is nil or a later run.
		if p.cmd == cmd {
			p.run(tb)
		}
	}()
}

// signal sends a signal, and does not wait for its effect.
func (p *process) signal(signal syscall.Signal) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.cmd != nil {
		_ = p.cmd.Process.Signal(signal) // It may just have exited.
	}
}

func (p *process) kill() { p.stop(syscall.SIGKILL) }

// stop sends a signal, and waits until the process has exited. The process then
// stays down until start is called.
func (p *process) stop(signal syscall.Signal) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.cmd != nil {
		_ = p.cmd.Process.Signal(signal)
		<-p.ended
		p.cmd = nil
	}
}
