package bus

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events/internal/role"
)

// markSubject is where the mark is kept: in the stream behind the store of snapshots, under
// a subject that is no object's. So it needs no stream of its own, and one request reads it.
const markSubject = "$O." + snapshotBucket + ".C.mark"

// mark says how far the logs reached a moment ago. It is stored apart from them, because
// a log that has lost its tail looks whole. If the mark is lost, every plan is audited.
type mark struct {
	Facts  place `json:"facts"`
	Events place `json:"events"`
	// Incident is the number of the last [Incident] before the mark.
	Incident int `json:"incident"`
	// Done holds each consumer's progress, by its name. All its answers up to there lie
	// before the place in Events, so it is safe to go on from there.
	Done map[string]uint64 `json:"done"`

	// Scanned is when all stored messages were last read, and Server names the run of
	// NATS in which that was. Scanned is zero if there is no mark.
	Scanned time.Time `json:"scanned"`
	Server  string    `json:"server"`
}

// place is a message's sequence, with the time that tells it from a later message which
// has been given the same sequence.
type place struct {
	Sequence uint64    `json:"sequence"`
	Time     time.Time `json:"time"`
}

func endOf(stream *jetstream.StreamInfo) place {
	return place{Sequence: stream.State.LastSeq, Time: stream.State.LastTime}
}

// loadMark returns the stored mark, or an empty one if there is none that can be read.
func (b *Bus) loadMark(ctx context.Context) (*mark, error) {
	stored, err := b.lastMessage(ctx, snapshotStream, markSubject)
	if err != nil {
		return nil, fmt.Errorf("read the mark: %w", Unavailable(err))
	}
	m := new(mark)
	if json.Unmarshal(stored.Data, m) != nil {
		m = new(mark)
	}
	return m, nil
}

// errLoss says that the logs no longer agree with the mark.
var errLoss = errors.New("stored messages are lost")

// progressInterval is how often the mark takes in the consumers' progress. Listing them is
// costly, and all that a crash costs is that they get this much again.
const progressInterval = 10 * time.Second

// renewMark moves the mark to the logs' present ends. It fails with errLoss, and leaves
// the mark as evidence, if the logs have lost anything since it was set.
func (b *Bus) renewMark(ctx context.Context, s *session, withProgress bool) error {
	s.marking.Lock()
	defer s.marking.Unlock()
	old := s.mark.Load()
	next := old.follower(s)
	// The consumers are read before the ends, so that the ends cover all their answers.
	if withProgress {
		if err := b.noteProgress(ctx, next); err != nil {
			return err
		}
	}
	logs, err := b.readLogs(ctx)
	if err != nil {
		return err
	}
	if err := b.checkMark(ctx, s, logs, old); err != nil {
		return err
	}
	next.Facts, next.Events = endOf(logs.facts), endOf(logs.events)
	sameEnds := next.Facts.Sequence == old.Facts.Sequence && next.Events.Sequence == old.Events.Sequence
	if sameEnds && maps.Equal(next.Done, old.Done) {
		return nil
	}
	return b.saveMark(ctx, s, next)
}

// follower returns the start of a session's next mark, with all that still holds of this one.
func (m *mark) follower(s *session) *mark {
	next := &mark{Incident: s.catalog.Load().incident().Number, Done: map[string]uint64{}}
	next.Scanned, next.Server = m.Scanned, m.Server
	if next.Incident == m.Incident {
		maps.Copy(next.Done, m.Done)
	}
	return next
}

// noteProgress puts the consumers' progress in a mark. A cluster does not forget its
// consumers, and is spared that.
func (b *Bus) noteProgress(ctx context.Context, m *mark) error {
	if b.conn.ConnectedClusterName() != "" {
		return nil
	}
	durables, err := b.durables(ctx)
	for _, d := range durables {
		m.Done[d.info.Name] = b.progress(d.info)
	}
	return err
}

func (b *Bus) saveMark(ctx context.Context, s *session, m *mark) error {
	text, err := json.Marshal(m)
	if err != nil {
		return err
	}
	// What was read before the connection broke says nothing of the logs after it.
	if err := s.ctx.Err(); err != nil {
		return err
	}
	s.mark.Store(m)
	replaceOld := nats.Header{jetstream.MsgRollup: {jetstream.MsgRollupSubject}}
	if _, err := b.js.PublishMsg(ctx, &nats.Msg{Subject: markSubject, Header: replaceOld, Data: text}); err != nil {
		return fmt.Errorf("save the mark: %w", Unavailable(err))
	}
	return nil
}

// logStates holds the state of both logs.
type logStates struct{ facts, events *jetstream.StreamInfo }

func (b *Bus) readLogs(ctx context.Context) (logs logStates, err error) {
	logs.facts, err = b.streamInfo(ctx, factStream)
	if err != nil {
		return logs, err
	}
	logs.events, err = b.streamInfo(ctx, eventStream)
	return logs, err
}

// checkMark fails with errLoss if a log has lost its tail since a mark, or has gaps that
// no incident accounts for. It reads hardly any message.
func (b *Bus) checkMark(ctx context.Context, s *session, logs logStates, m *mark) error {
	known := s.catalog.Load().incident()
	if err := b.checkLog(ctx, logs.facts, m.Facts, known.Facts); err != nil {
		return err
	}
	return b.checkLog(ctx, logs.events, m.Events, known.Events)
}

func (b *Bus) checkLog(ctx context.Context, log *jetstream.StreamInfo, reached place, known Loss) error {
	lost, err := b.lostTail(ctx, log, reached)
	if err == nil && (lost > 0 || gapsIn(log) > known.Gaps) {
		return errLoss
	}
	return err
}

// gapsIn returns how many sequences NATS knows to be missing from a stream. Nothing can
// be deleted from the logs, so each of them is a loss.
func gapsIn(stream *jetstream.StreamInfo) uint64 { return stream.State.LastSeq - stream.State.Msgs }

// lostTail returns how many messages a stream has lost from its end, given a place that
// it once reached. It counts those whose sequences have been given out again.
func (b *Bus) lostTail(ctx context.Context, stream *jetstream.StreamInfo, reached place) (uint64, error) {
	end := endOf(stream)
	if end.Sequence == reached.Sequence && end.Time.Equal(reached.Time) {
		return 0, nil
	}
	kept := min(end.Sequence, reached.Sequence)
	for ; kept > 0; kept-- {
		message, err := b.messageAt(ctx, stream.Config.Name, kept)
		if err != nil {
			return 0, err
		}
		// A copy keeps the time of another clock, which may be ahead of NATS's.
		if !message.Stored.After(reached.Time) || !message.arrived.After(reached.Time) {
			break
		}
	}
	return reached.Sequence - kept, nil
}

// withJudgedFacts returns a mark whose place in the log of facts is at least that of the
// newest fact that has been answered. A crash may come before the mark is renewed.
func (b *Bus) withJudgedFacts(ctx context.Context, m *mark) (*mark, error) {
	answers, err := b.newCursor(ctx, eventStream, logPrefix+"*.*."+string(role.AnswersToFacts), m.Events.Sequence)
	if err != nil {
		return nil, err
	}
	answers.lookPastDamage()
	later := *m
	for answer, err := range b.merge(answers).all(ctx) {
		if err != nil {
			return nil, err
		}
		stamp, err := readStamp(&answer)
		if err == nil && answer.Cause > later.Facts.Sequence {
			later.Facts = place{Sequence: answer.Cause, Time: stamp.caused}
		}
	}
	return &later, nil
}

// serverRun returns a text that changes whenever a lone NATS server starts. Its files
// may have been harmed while it was down. A cluster is never down as a whole.
func (b *Bus) serverRun() string {
	if cluster := b.conn.ConnectedClusterName(); cluster != "" {
		return cluster
	}
	return b.conn.ConnectedServerId()
}
