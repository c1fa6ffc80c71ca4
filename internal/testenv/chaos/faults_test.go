//go:build linux

package chaos_test

import (
	"context"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// fault is one kind of harm.
type fault struct {
	name string
	// inject harms a stack, and then mends it as an operator would. It returns the
	// name of what it harmed.
	inject func(*stack) string
}

var (
	// serviceFaults suit any stack.
	serviceFaults = []fault{
		{"SIGKILL", (*stack).killService},
		{"SIGKILL between publish and ack", (*stack).killBeforeAck},
		{"SIGKILL as inventory reports a backlog", killAtWriteOf(events.InventoryBacklog)},
		{"SIGKILL as horizon settles a backlog", killAtWriteOf(events.HorizonDelivery)},
		{"SIGTERM", (*stack).terminateService},
		{"pause with a write on its way", (*stack).pauseWriter},
		{"empty Redis", (*stack).emptyRedis},
		{"stop Redis", (*stack).killRedis},
		{"hang Redis", (*stack).hangRedis},
		{"spoil Redis", (*stack).spoilRedis},
		{"garbage", (*stack).sendGarbage},
	}
	// nodeFaults are for a stack with one NATS node, whose store is a smallVolume.
	nodeFaults = []fault{
		{"kill NATS", (*stack).killNATS},
		{"fill the volume", (*stack).fillVolume},
	}
	// clusterFaults are for a stack with three NATS nodes.
	clusterFaults = []fault{
		{"kill the leader", (*stack).killLeader},
		{"cut off the leader", (*stack).cutOffLeader},
	}
)

// pick returns one of the choices at random.
func pick[T any](s *stack, choices ...T) T { return choices[s.random.IntN(len(choices))] }

// sleepUpTo sleeps for a random time below a limit.
func (s *stack) sleepUpTo(limit time.Duration) {
	time.Sleep(time.Duration(s.random.Int64N(int64(limit))))
}

// restart stops a process with a signal, and starts it again within a second. It
// returns the process's name.
func (s *stack) restart(p *process, signal syscall.Signal) string {
	p.stop(signal)
	s.sleepUpTo(time.Second)
	p.start(s.tb)
	return p.name
}

// killService kills the services in turn, so that a long run spares none.
func (s *stack) killService() string {
	s.services = append(s.services[1:], s.services[0])
	return s.restart(s.services[0].process, syscall.SIGKILL)
}

func (s *stack) terminateService() string {
	victim := pick(s, s.services...)
	return s.restart(victim.process, syscall.SIGTERM)
}

func (s *stack) killNATS() string { return s.restart(s.nodes[0].process, syscall.SIGKILL) }

// matcher reports whether a frame is the one that a fault is waiting for.
type matcher func(*frame) bool

// holdPlannerFrame picks one of some planners, and holds back its first frame that matches,
// as [service.holdFrame] does. A replica may have been dealt no plan, so if nothing
// matches in time, the next planner is tried with a new matcher.
func (s *stack) holdPlannerFrame(
	planners []*service, newMatcher func() matcher,
) (victim *service, held *frame, release func()) {
	const attempts = 20
	first := s.random.IntN(len(planners))
	for attempt := range attempts {
		victim = planners[(first+attempt)%len(planners)]
		held, release = victim.holdFrame(s.tb.Context(), newMatcher())
		if held != nil {
			return victim, held, release
		}
	}
	s.tb.Fatal("no service publishes")
	return nil, nil, nil
}

// holdFrame holds back the service's first frame that matches, and so all later ones
// on that connection, until release is called. The caller may change the frame
// meanwhile. If no frame matches within three seconds, both results are nil.
func (s *service) holdFrame(ctx context.Context, matches matcher) (held *frame, release func()) {
	caught := make(chan *frame)
	holding, release := context.WithCancel(ctx)
	tap := func(f *frame) {
		if !matches(f) {
			return
		}
		select {
		case caught <- f:
			<-holding.Done()
		case <-holding.Done():
		}
	}
	s.tap.Store(&tap)
	defer s.tap.Store(nil)

	select {
	case held = <-caught:
		return held, release
	case <-time.After(3 * time.Second):
		release()
		return nil, nil
	}
}

// killBeforeAck kills a planner that has written an event, before NATS hears that
// its input was handled. NATS must then deliver that input again.
func (s *stack) killBeforeAck() string {
	firstAckAfterWrite := func() matcher {
		var written atomic.Bool
		return func(f *frame) bool {
			if f.isWrite() {
				written.Store(true)
			}
			return written.Load() && f.isAck()
		}
	}
	victim, ack, release := s.holdPlannerFrame(s.planners, firstAckAfterWrite)
	victim.kill()
	// Drop the ack, and all that the planner sent after it.
	ack.data = nil
	ack.disconnect = true
	release()
	return s.restart(victim.process, syscall.SIGKILL)
}

// killAtWriteOf returns a fault that kills a planner just as it writes an event of a
// topic. One time in two the event still reaches NATS, but nothing after it does. These
// faults hit the exchange in which horizon and inventory wait for each other.
func killAtWriteOf(topic events.Topic) func(*stack) string {
	writesTopic := func(f *frame) bool { return f.isWrite() && strings.HasSuffix(f.subject, "."+string(topic)) }
	return func(s *stack) string {
		var writers []*service
		for _, planner := range s.planners {
			if strings.Contains(planner.name, topic.Service()) {
				writers = append(writers, planner)
			}
		}
		victim, write, release := s.holdPlannerFrame(writers, func() matcher { return writesTopic })
		victim.kill()
		if s.random.IntN(2) == 0 {
			write.data = nil
		}
		write.disconnect = true
		release()
		return s.restart(victim.process, syscall.SIGKILL)
	}
}

// pauseWriter freezes a planner just as it writes, and lets that write reach NATS
// only when another replica has taken the plan further.
func (s *stack) pauseWriter() string {
	anyWrite := func() matcher { return (*frame).isWrite }
	victim, write, release := s.holdPlannerFrame(s.planners, anyWrite)
	victim.signal(syscall.SIGSTOP)
	s.awaitProgress(s.senderOf(write.plan()))
	release()
	s.sleepUpTo(100 * time.Millisecond)
	victim.signal(syscall.SIGCONT)
	return victim.name
}

// sendGarbage publishes messages that are no valid facts to one plan, straight to NATS.
func (s *stack) sendGarbage() string {
	victim := pick(s, s.senders...)
	noise := make([]byte, s.random.IntN(5000))
	for i := range noise {
		noise[i] = byte(s.random.Uint32())
	}
	id := strconv.FormatUint(s.random.Uint64(), 36)
	garbage := []string{
		string(noise),
		"",
		strings.Repeat("[", 50_000),
		`{"id": 1}`,
		"[" + live.Order(id, "", 1),
		live.Order(id+"-negative", "", -1),
		live.Order(id+"-far", "2206-01-01", 1),
		live.Event(id+"-kind", "order.misplaced", "", "{}"),
		live.Event(id+"-unknown", "order.shipped", "", `{"order_id": "unknown"}`),
	}
	for _, message := range garbage {
		testenv.Eventually(s.tb, "NATS takes the garbage", func() bool {
			_, err := s.bus.JetStream().Publish(s.tb.Context(), events.FactsSubject(victim.plan), []byte(message))
			return err == nil
		})
		victim.garbage++
	}
	return victim.plan
}

// pickLeader returns the node that leads one of the two logs. It first waits until
// the cluster has recovered, since three nodes can bear the loss of only one.
func (s *stack) pickLeader() (leader *node, description string) {
	stream := pick(s, "TIMEFENCE_FACTS", "TIMEFENCE_EVENTS")
	s.awaitHealthyNodes()
	s.awaitProgress(s.senders...)
	leader = s.awaitLeader(stream)
	return leader, leader.name + ", of " + stream
}

// killLeader keeps a leader down until every plan has gone on without it.
func (s *stack) killLeader() string {
	leader, description := s.pickLeader()
	leader.kill()
	s.awaitProgress(s.senders...)
	leader.start(s.tb)
	return description
}

// cutOffLeader cuts a leader off from the other nodes, but not from its clients,
// until every plan has gone on without it.
func (s *stack) cutOffLeader() string {
	leader, description := s.pickLeader()
	for _, route := range leader.routes {
		route.cut()
		defer route.restore()
	}
	s.awaitProgress(s.senders...)
	return description
}
