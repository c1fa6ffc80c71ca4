//go:build linux

package chaos_test

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/testenv"
)

// sender feeds one plan as an ERP would. It repeats each request until the gateway
// acknowledges it.
type sender struct {
	tb         testing.TB
	plan       string
	variant    variant
	gatewayURL string

	// acknowledged holds the requests that succeeded, in order. Other goroutines may
	// read it only once done is closed.
	acknowledged []request
	// daysClosed counts the periods that the sender has closed.
	daysClosed atomic.Int64
	// retries counts the requests that it has had to repeat.
	retries atomic.Int64
	// garbage counts the bad messages that NATS has acknowledged for the plan.
	garbage int

	// stop asks the sender to finish its current day, after which done is closed.
	stop func()
	done chan struct{}
}

// startSenders starts a sender for each of a number of new plans.
func (s *stack) startSenders(plans int) {
	for i := range plans {
		ctx, stop := context.WithCancel(s.tb.Context())
		sender := &sender{
			tb:         s.tb,
			plan:       fmt.Sprintf("plan-%d", i),
			variant:    variants[i%len(variants)],
			gatewayURL: s.gatewayURL,
			stop:       stop,
			done:       make(chan struct{}),
		}
		random := rand.New(rand.NewPCG(s.random.Uint64(), 0))
		s.senders = append(s.senders, sender)
		s.tb.Cleanup(func() { <-sender.done })
		go sender.run(ctx, random)
	}
}

// awaitProgress waits until each of some senders has closed two more periods. The
// first close may have been under way already, but the second was sent after the call.
func (s *stack) awaitProgress(senders ...*sender) {
	s.tb.Helper()
	goals := make([]int64, len(senders))
	for i, sender := range senders {
		goals[i] = sender.daysClosed.Load() + 2
	}
	for i, sender := range senders {
		testenv.Eventually(s.tb, sender.plan+" goes on", func() bool { return sender.daysClosed.Load() >= goals[i] })
	}
}

// senderOf returns the sender that feeds a plan.
func (s *stack) senderOf(plan string) *sender {
	i := slices.IndexFunc(s.senders, func(sender *sender) bool { return sender.plan == plan })
	return s.senders[i]
}

// run sends one whole day after another, until the context ends.
func (s *sender) run(ctx context.Context, random *rand.Rand) {
	defer close(s.done)
	for day := 0; ctx.Err() == nil; day++ {
		for _, r := range s.variant.requestsOfDay(random, s.plan, day) {
			s.sendUntilAcknowledged(r)
		}
		s.daysClosed.Add(1)
	}
}

// sendUntilAcknowledged repeats a request while it gets no answer or a 503, until the
// test ends. Any other refusal fails the test.
func (s *sender) sendUntilAcknowledged(r request) {
	ctx := s.tb.Context()
	for ctx.Err() == nil {
		time.Sleep(100 * time.Millisecond)
		status, answer := r.send(ctx, s.gatewayURL)
		switch {
		case status == noAnswer || status == http.StatusServiceUnavailable:
			s.retries.Add(1)
		case status < http.StatusMultipleChoices:
			s.acknowledged = append(s.acknowledged, r)
			return
		default:
			s.tb.Errorf("%s %s: status %d, %s", r.method, r.path, status, answer)
			return
		}
	}
}

// request is one HTTP call, which is safe to repeat.
type request struct{ method, path, body string }

// contentType returns the type of the body. The only PUT is that of a plan file.
func (r request) contentType() string {
	if r.method == http.MethodPut {
		return "application/yaml"
	}
	return "application/json"
}

// noAnswer is the status of a request that got no whole answer in time.
const noAnswer = 0

// send makes the request once.
func (r request) send(ctx context.Context, serverURL string) (status int, answer []byte) {
	ctx, cancel := context.WithTimeout(ctx, 3*time.Second)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, r.method, serverURL+r.path, strings.NewReader(r.body))
	if err != nil {
		return noAnswer, nil
	}
	request.Header.Set("Content-Type", r.contentType())
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return noAnswer, nil
	}
	defer response.Body.Close()
	answer, err = io.ReadAll(response.Body)
	if err != nil {
		return noAnswer, nil
	}
	return response.StatusCode, answer
}
