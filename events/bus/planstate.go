package bus

import (
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
)

// planState is a service's fold for one plan, with its place in the logs.
type planState struct {
	// log is the generation of the plan's log from which the state is folded.
	log *planLog
	snapshot
	// fence is the sequence of the last message under the service's subjects for the
	// plan. It differs from Published until the service has written in this generation.
	fence uint64
	// epoch is the [delivery] epoch in which the fold last caught up with the log.
	// While deliveries keep that epoch, the fold has missed none.
	epoch uint64
	// tailBytes counts the bytes that were folded since the last snapshot, and
	// snapshotBytes is the size of that snapshot.
	tailBytes, snapshotBytes int
	// cancelSave is set while a snapshot waits for the plan to be idle. It cancels
	// the wait, and returns once the snapshot no longer uses the state.
	cancelSave func()
	queued     queuedCycles
}

// awaits reports whether a delivered record is an input that has not been folded yet.
func (p *planState) awaits(delivered *Record) bool {
	return delivered.Sequence > p.Consumed && p.log.holds(delivered)
}

// applyInput folds one of the service's inputs.
func (p *planState) applyInput(input *Record) error {
	p.Consumed = input.Sequence
	if input.Topic != events.Facts {
		if p.Read == nil {
			p.Read = map[string]uint64{}
		}
		p.Read[input.Topic.Service()] = input.Sequence
	}
	return p.apply(input, true)
}

// applyOutput folds an event that the service has published earlier, in answer to an
// input. It fails if the two do not fit together, as when a message before them is lost.
func (p *planState) applyOutput(output, input *Record) error {
	stamp, err := readStamp(output)
	switch {
	case err != nil:
		return p.log.suspect("%v", err)
	case stamp.number != p.Count+1:
		return p.log.suspect("event %d is number %d of its service, and not %d",
			output.Sequence, stamp.number, p.Count+1)
	case output.Cause != input.Sequence || !stamp.answers(input.Stored):
		return p.log.suspect("event %d lacks its cause, %d", output.Sequence, output.Cause)
	}
	p.Published = output.Sequence
	p.Count++
	return p.apply(output, false)
}

func (p *planState) apply(record *Record, isInput bool) error {
	payload, err := record.Payload()
	if err != nil {
		return err
	}
	p.queued.note(role.MilestoneOf(payload), record, isInput)
	p.State.Apply(payload)
	p.tailBytes += len(record.Data) + recordOverhead
	return nil
}
