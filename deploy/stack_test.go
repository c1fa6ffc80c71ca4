package deploy_test

import (
	"bytes"
	"crypto/rand"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

var composeCommand = flag.String("compose", "", "run the stack with this `command`: 'docker compose' or docker-compose")

// stack is a compose project that belongs to one test.
type stack struct {
	t       *testing.T
	project string
	files   []string
	// tokens, if set, replace the generated ones.
	tokens string
}

// newStack builds the images. When the test ends, all that the stack made is removed.
func newStack(t *testing.T, overrides ...string) *stack {
	t.Helper()
	if *composeCommand == "" {
		t.Skip("takes minutes, and needs a Docker engine; give -compose 'docker compose'")
	}
	s := &stack{t: t, project: "timefence-test-" + strings.ToLower(rand.Text()[:8]), files: append([]string{baseFile}, overrides...)}
	t.Cleanup(func() {
		if t.Failed() {
			logs, err := s.tryCompose("logs", "--no-color", "--tail=40")
			t.Log(logs, err)
		}
		s.compose("down", "--volumes", "--rmi=local")
		// Without --no-prune, each stack would compile the program anew.
		s.docker("image", "rm", "--force", "--no-prune", s.image())
	})
	s.compose("build")
	return s
}

func (s *stack) image() string { return s.project + ":latest" }

// try runs a program outside the test's context, which ends before the cleanup.
func (s *stack) try(words ...string) (string, error) {
	var complaints bytes.Buffer
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir, cmd.Stderr = testenv.Path(), &complaints
	cmd.Env = append(os.Environ(),
		"TIMEFENCE_IMAGE="+s.image(), "TIMEFENCE_PUBLISH=127.0.0.1:", "TIMEFENCE_TOKENS="+s.tokens, "COMPOSE_HTTP_TIMEOUT=300")
	output, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s%s", cmd, err, output, &complaints)
	}
	return strings.TrimSpace(string(output)), err
}

func (s *stack) tryCompose(args ...string) (string, error) {
	words := append(strings.Fields(*composeCommand), "--project-name", s.project)
	for _, file := range s.files {
		words = append(words, "--file", file)
	}
	return s.try(append(words, args...)...)
}

func (s *stack) must(output string, err error) string {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
	return output
}

func (s *stack) compose(args ...string) string {
	s.t.Helper()
	return s.must(s.tryCompose(args...))
}

func (s *stack) docker(args ...string) string {
	s.t.Helper()
	return s.must(s.try(append([]string{"docker"}, args...)...))
}

// container is part of what docker inspect says.
type container struct {
	ID           string `json:"Id"`
	Name         string
	RestartCount int
	Config       struct{ Labels map[string]string }
	State        struct{ Health struct{ Status string } }
	HostConfig   struct{ PortBindings map[string][]struct{} }
}

func (c container) service() string { return c.Config.Labels["com.docker.compose.service"] }

// containers returns those that run, or are about to again.
func (s *stack) containers() (all []container) {
	s.t.Helper()
	ids := strings.Fields(s.docker("ps", "--quiet", "--filter", "label=com.docker.compose.project="+s.project))
	if err := json.Unmarshal([]byte(s.docker(append([]string{"inspect"}, ids...)...)), &all); err != nil {
		s.t.Fatal(err)
	}
	return all
}

// up starts the stack, and returns a client of the gateway that has no token.
func (s *stack) up(args ...string) live.Client {
	s.t.Helper()
	s.compose(append([]string{"up", "--detach"}, args...)...)
	s.awaitHealth()
	return live.Client{URL: "http://" + s.compose("port", "gateway", "8080")}
}

func (s *stack) plannerSecret() string {
	s.t.Helper()
	return s.compose("exec", "-T", "gateway", "cat", "/run/secrets/api/planner")
}

// await repeats a check until it finds no problem.
func (s *stack) await(check func() error) {
	s.t.Helper()
	deadline := time.Now().Add(3 * time.Minute)
	for err := check(); err != nil; err = check() {
		if time.Now().After(deadline) {
			s.t.Fatalf("gave up waiting: %v", err)
		}
		time.Sleep(time.Second)
	}
}

func (s *stack) awaitHealth() {
	s.t.Helper()
	s.await(func() error {
		all := s.containers()
		if i := slices.IndexFunc(all, func(c container) bool { return c.State.Health.Status != "healthy" }); i >= 0 {
			return fmt.Errorf("%s is not healthy but %q", all[i].Name, all[i].State.Health.Status)
		}
		return nil
	})
}

// fetch reads JSON from a port that is not published, from inside its container.
func fetch[T any](s *stack, service, address string) (value T, err error) {
	body, err := s.tryCompose("exec", "-T", service, "wget", "-qO-", "http://127.0.0.1:"+address)
	if err == nil {
		err = json.Unmarshal([]byte(body), &value, json.MatchCaseInsensitiveNames(true))
	}
	return value, err
}
