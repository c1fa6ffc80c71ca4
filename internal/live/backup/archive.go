// Package backup copies every plan of a running server to one file, and back.
//
// The file is gzip. It holds entries, each a line of JSON, then as many bytes as
// that line says, then a line end. The first entry gives the format. Each plan
// follows with its facts, its derived events and its ended jobs, and a last entry
// says that nothing is missing. A damaged plan has only an entry that says so.
//
// [Store.Write] makes a backup, [Check] reads one through without a server, and
// [Store.Restore] adds its plans to a server. A backup holds no snapshots and no
// version history, since both are rebuilt from the logs.
package backup

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/klauspost/compress/gzip"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
)

// kind says what an entry stands for.
type kind string

const (
	kindHeader  kind = "timefence-backup"
	kindPlan    kind = "plan"
	kindRecord  kind = "record"
	kindJob     kind = "job"
	kindLeftOut kind = "left-out"
	kindEnd     kind = "end"
)

// entry is one item of a backup. Its kind decides which of the fields are set.
type entry struct {
	Kind kind `json:"kind"`
	// Format is the [bus.Format] of the release that wrote the backup.
	Format int `json:"format,omitzero"`
	// Plan names the plan to which the following records and jobs belong.
	Plan string `json:"plan,omitzero"`
	// Time is when the backup began, or a record was stored.
	Time time.Time `json:"time,omitzero"`
	// Topic, Sequence and Cause are those of a [bus.Record].
	Topic    events.Topic `json:"topic,omitzero"`
	Sequence uint64       `json:"sequence,omitzero"`
	Cause    uint64       `json:"cause,omitzero"`
	// Size is the length of data.
	Size int `json:"size,omitzero"`

	// data is a record's body, a job's document, or why a plan is left out. It follows the line of JSON.
	data []byte
}

// record returns the record that an entry of that kind stands for.
func (e *entry) record(plan string) *bus.Record {
	return &bus.Record{Plan: plan, Topic: e.Topic, Sequence: e.Sequence, Cause: e.Cause, Stored: e.Time, Data: e.data}
}

// maxDataSize is the most that NATS can be set to take in one message.
const maxDataSize = 64 << 20

func (e entry) writeTo(w io.Writer) error {
	e.Size = len(e.data)
	line, err := json.Marshal(&e)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s\n%s\n", line, e.data)
	return err
}

func (e *entry) readFrom(r *bufio.Reader) error {
	line, err := r.ReadSlice('\n')
	if err != nil {
		return err
	}
	if err := json.Unmarshal(line, e); err != nil {
		return err
	}
	if e.Size < 0 || e.Size > maxDataSize {
		return fmt.Errorf("it claims %d bytes", e.Size)
	}
	e.data = make([]byte, e.Size+1) // with room for the line end
	_, err = io.ReadFull(r, e.data)
	e.data = e.data[:e.Size]
	return err
}

// entries yields the entries of a backup, from its header to the one before its end.
// Nothing follows an error, and every error is of the kind [fault.Invalid].
func entries(file io.Reader) iter.Seq2[*entry, error] {
	return func(yield func(*entry, error) bool) {
		text, header, err := readHeader(file)
		if !yield(header, err) || err != nil {
			return
		}
		for number := 2; ; number++ {
			e := new(entry)
			if err := e.readFrom(text); err != nil {
				yield(nil, damaged(number, err))
				return
			}
			if e.Kind == kindEnd {
				if err := expectEOF(text); err != nil {
					yield(nil, damaged(number, err))
				}
				return
			}
			if !yield(e, nil) {
				return
			}
		}
	}
}

var errNotABackup = fault.Invalid.Errorf("this is no file that 'timefence backup' has written")

// readHeader reads a backup's first entry. It also returns a reader of the unpacked
// text after that entry.
func readHeader(file io.Reader) (*bufio.Reader, *entry, error) {
	unpacked, err := gzip.NewReader(file)
	if err != nil {
		return nil, nil, errNotABackup
	}
	text := bufio.NewReaderSize(unpacked, 64<<10)
	header := new(entry)
	if err := header.readFrom(text); err != nil || header.Kind != kindHeader {
		return nil, nil, errNotABackup
	}
	if header.Format > bus.Format {
		return nil, nil, fault.Invalid.Errorf(
			"the backup has format %d, but this release reads up to %d; run a newer one", header.Format, bus.Format)
	}
	return text, header, nil
}

// expectEOF checks that nothing follows the last entry. This read is also what makes
// gzip compare its checksum, which it does only at the end of the file.
func expectEOF(text *bufio.Reader) error {
	_, err := text.ReadByte()
	switch {
	case err == nil:
		return errors.New("more follows the end")
	case errors.Is(err, io.EOF):
		return nil
	}
	return err
}

// damaged returns the error for a backup that has a problem in one of its entries,
// which are counted from 1.
func damaged(number int, err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fault.Invalid.Errorf("the backup is cut short, in entry %d", number)
	}
	return fault.Invalid.Errorf("the backup is damaged, in entry %d: %w", number, err)
}
