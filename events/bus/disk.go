package bus

import (
	"context"
	"fmt"

	"github.com/go-json-experiment/json"
	"github.com/nats-io/nats.go"
)

const (
	// With less than diskFloor free, the embedded server stores nothing more. NATS
	// needs that room for its own files, and to stage the batches that are under way.
	diskFloor = 16 << 20
	// With less than diskExhausted free, one of NATS's writes may have failed.
	diskExhausted = 1 << 20
	// ampleDisk is so much room that it is no cause for a warning, whatever share of
	// the disk other programs have taken.
	ampleDisk = 10 << 30

	// On diskSubject, a process that embeds NATS tells the others about its disk.
	diskSubject = "timefence.disk"
)

// disk is the state of the file system that holds the embedded server's folder, in
// bytes. Free leaves out what only root may use.
type disk struct {
	Used int64 `json:"used"`
	Free int64 `json:"free"`
}

// reserve returns the free room below which new facts are refused.
func (d disk) reserve() int64 { return max(2*diskFloor, reserveOf(d.Used+d.Free)) }

// space describes the disk, given how much of it the logs take.
func (d disk) space(stored int64) Space {
	s := newSpace(diskSpace, d.Used, d.Used+d.Free, d.reserve())
	if s.room() > max(ampleDisk, stored/4) {
		s.Low = false
	}
	return s
}

// readDisk returns the state of the embedded server's disk, even if another process
// embeds it. It reports false for any other NATS, which does not tell its clients.
func (b *Bus) readDisk(ctx context.Context) (d disk, known bool) {
	if b.server != nil {
		return measureDisk(b.config.Dir)
	}
	if b.conn.ConnectedServerName() != embeddedName {
		return disk{}, false
	}
	ctx, cancel := context.WithTimeout(ctx, measureTimeout)
	defer cancel()
	answer, err := b.conn.RequestWithContext(ctx, diskSubject, nil)
	if err != nil || json.Unmarshal(answer.Data, &d) != nil {
		return disk{}, false
	}
	return d, d.Used+d.Free > 0
}

// guardDisk starts the embedded server's watch over its disk, and answers the other
// processes' questions about it. It does nothing on an outside NATS.
func (b *Bus) guardDisk() error {
	if b.server == nil {
		return nil
	}
	b.server.startDiskGuard()
	_, err := b.conn.Subscribe(diskSubject, func(question *nats.Msg) {
		d, _ := measureDisk(b.config.Dir) // an unknown disk has the size 0
		answer, _ := json.Marshal(d)      // two numbers always encode
		_ = question.Respond(answer)      // the asker goes on without an answer
	})
	if err != nil {
		return fmt.Errorf("subscribe to %s: %w", diskSubject, Unavailable(err))
	}
	return nil
}
