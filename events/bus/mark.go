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

// renewMark moves the mark to the logs' present ends. It fails with errLoss, and leaves
// the mark as evidence, if the logs have lost anything since it was set.
func (b *Bus) renewMark(ctx context.Context, s *session) error {
	s.marking.Lock()
	defer s.marking.Unlock()
	old := s.mark.Load()
	next, err := b.newMark(ctx, s, old)
	if err != nil {
		return err
	}
	if err := b.checkMark(ctx, s, old); err != nil {
		return err
	}
	sameEnds := next.Facts.Sequence == old.Facts.Sequence && next.Events.Sequence == old.Events.Sequence
	if sameEnds && maps.Equal(next.Done, old.Done) {
		return nil
	}
	return b.saveMark(ctx, s, next)
}

// newMark returns a mark of the present, which keeps what an old one knows of scans and
// of consumers that are gone.
func (b *Bus) newMark(ctx context.Context, s *session, old *mark) (*mark, error) {
	m := &mark{Incident: s.catalog.Load().incident().Number, Done: map[string]uint64{}}
	m.Scanned, m.Server = old.Scanned, old.Server
	if m.Incident == old.Incident {
		maps.Copy(m.Done, old.Done)
	}
	// The consumers are read before the ends, so that the ends cover all their answers.
	// A cluster does not forget its consumers, and is spared the listing.
	if b.conn.ConnectedClusterName() == "" {
		durables, err := b.durables(ctx)
		if err != nil {
			return nil, err
		}
		for _, d := range durables {
			m.Done[d.info.Name] = b.progress(d.info)
		}
	}
	facts, derived, err := b.bothLogs(ctx)
	if err != nil {
		return nil, err
	}
	m.Facts, m.Events = endOf(facts), endOf(derived)
	return m, nil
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

func (b *Bus) bothLogs(ctx context.Context) (facts, derived *jetstream.StreamInfo, err error) {
	facts, err = b.streamInfo(ctx, factStream)
	if err != nil {
		return nil, nil, err
	}
	derived, err = b.streamInfo(ctx, eventStream)
	return facts, derived, err
}

// checkMark fails with errLoss if a log has lost its tail since a mark, or has gaps that
// no incident accounts for. It reads hardly any message.
func (b *Bus) checkMark(ctx context.Context, s *session, m *mark) error {
	known := s.catalog.Load().incident()
	for _, log := range []struct {
		stream string
		end    place
		gaps   uint64
	}{
		{factStream, m.Facts, known.Facts.Gaps},
		{eventStream, m.Events, known.Events.Gaps},
	} {
		info, err := b.streamInfo(ctx, log.stream)
		if err != nil {
			return err
		}
		lost, err := b.lostTail(ctx, info, log.end)
		if err != nil {
			return err
		}
		if lost > 0 || gapsIn(info) > log.gaps {
			return errLoss
		}
	}
	return nil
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
		if !message.Stored.After(reached.Time) {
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
