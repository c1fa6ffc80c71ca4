package bus

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/synadia-io/orbit.go/natsext"
)

// One request fetches at most this many records, and about this many bytes.
const (
	pageRecords = 256
	pageBytes   = 2 << 20
)

// pendingHeader holds how many records follow the one in a batch's reply.
const pendingHeader = "Nats-Num-Pending"

// cursor reads the records of one subject, a page at a time.
type cursor struct {
	stream, subject string
	// fetched is the sequence up to which the records have been fetched.
	fetched uint64
	// end is the sequence of the subject's last record when the reading began, as
	// the stream's leader gave it.
	end uint64
	// page holds the records that are fetched and not yet read.
	page []Record
	// count is the number of records that have been fetched.
	count int
	// promised is the number of records that the subject should have, or 0 if that
	// is not known. NATS passes over a message that fails its checksum in silence, so
	// only counting shows that one is missing.
	promised int
	// whole asks for promised to be taken from the server, which can tell it exactly
	// only for a reading from the stream's start.
	whole bool
	// mayEndEarly ends the reading at the first request that finds nothing.
	mayEndEarly bool
}

// newCursor returns a cursor on the records that a subject now has after a sequence.
func (b *Bus) newCursor(ctx context.Context, stream, subject string, after uint64) (*cursor, error) {
	newest, err := b.lastMessage(ctx, stream, subject)
	return &cursor{stream: stream, subject: subject, fetched: after, end: newest.Sequence}, err
}

// lookPastDamage makes a cursor find the records of a subject whose last message is
// damaged. NATS says of such a subject that it has none.
func (c *cursor) lookPastDamage() {
	if c.end == 0 {
		c.end = math.MaxUint64
		c.mayEndEarly = true
	}
}

// add adds a record to the page, unless the cursor has passed it, or it lies past the
// cursor's end.
func (c *cursor) add(record Record) {
	if c.fetched < record.Sequence && record.Sequence <= c.end {
		c.page = append(c.page, record)
		c.fetched = record.Sequence
		c.count++
	}
}

// advance moves past the first record of the page.
func (c *cursor) advance() { c.page = c.page[1:] }

// fillPage fetches the cursor's next page, if the last one is used up and more
// records remain.
//
// Any replica of the stream may answer, so a request can come to nothing in two
// ways. The replica may not yet have what the leader announced. Or it may be cut
// off and silent, since requests still go to such a node until its peers miss its
// pings. In both cases fillPage asks again, for up to requestTimeout in all.
func (b *Bus) fillPage(ctx context.Context, c *cursor) error {
	if len(c.page) > 0 || c.fetched >= c.end {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	tryTimeout := requestTimeout
	if b.conn.ConnectedClusterName() != "" {
		tryTimeout /= 10
	}
	for {
		try, cancel := context.WithTimeout(ctx, tryTimeout)
		err := b.fetch(try, c)
		timedOut := try.Err() != nil
		cancel()
		switch {
		case len(c.page) > 0:
			return nil
		case timedOut:
			tryTimeout += tryTimeout / 2
		case err != nil:
			return Unavailable(err)
		case c.mayEndEarly:
			c.end = c.fetched
			return nil
		}
		if err := sleep(ctx, 10*time.Millisecond); err != nil {
			return Unavailable(err)
		}
	}
}

// pageRequest asks for the next record of a subject, or for a batch of them.
type pageRequest struct {
	From     uint64 `json:"seq"`
	Subject  string `json:"next_by_subj"`
	Batch    int    `json:"batch,omitzero"`
	MaxBytes int    `json:"max_bytes,omitzero"`
}

// fetch adds the next records to the cursor's page, if it finds any.
//
// A direct reply mixes the server's headers with the sender's, which can make it
// unreadable, or look like a failure. So if that way gives nothing, the leader is asked
// for one record. Its answer is slower, but depends on no header.
func (b *Bus) fetch(ctx context.Context, c *cursor) error {
	err := b.fetchDirect(ctx, c)
	switch {
	case len(c.page) > 0:
		return nil
	case ctx.Err() != nil:
		return err
	}
	record, err := b.getMessage(ctx, c.stream, messageRequest{Sequence: c.fetched + 1, NextOf: c.subject})
	c.add(record)
	return err
}

// fetchDirect makes one request, which any replica may answer.
//
// A cursor's first request asks for a single record, since most reads find only
// one. A batch costs more: NATS counts the records that remain after it, and scans
// other plans' messages to do so. From the stream's start, it has that count at hand.
func (b *Bus) fetchDirect(ctx context.Context, c *cursor) error {
	wanted := pageRequest{From: c.fetched + 1, Subject: c.subject}
	inBatch := c.count > 0 || c.whole
	if inBatch {
		wanted.Batch = pageRecords
		wanted.MaxBytes = pageBytes
	}
	request, err := json.Marshal(wanted)
	if err != nil {
		return err
	}
	endpoint := jetstream.DefaultAPIPrefix + "DIRECT.GET." + c.stream
	if inBatch {
		return b.fetchBatch(ctx, c, endpoint, request)
	}
	return b.fetchOne(ctx, c, endpoint, request)
}

func (b *Bus) fetchOne(ctx context.Context, c *cursor, endpoint string, request []byte) error {
	reply, err := b.conn.RequestWithContext(ctx, endpoint, request)
	if err != nil {
		return err
	}
	if isStatus(reply) {
		return nil
	}
	return b.addToPage(c, reply)
}

// fetchBatch adds a batch's records to the page, for as long as they come in order.
//
// The replies are plain NATS messages. While a cluster's connections break and heal,
// nothing keeps some of them from being lost or from coming twice. But each names the
// record before it in the batch. At the first that does not fit, the rest is left for
// the next request.
func (b *Bus) fetchBatch(ctx context.Context, c *cursor, endpoint string, request []byte) error {
	replies, err := natsext.RequestMany(ctx, b.conn, endpoint, request, natsext.RequestManySentinel(isStatus))
	if err != nil {
		return err
	}
	previous := "0" // the batch's first record has none before it
	for reply, err := range replies {
		if err != nil {
			return err
		}
		if serverHeader(reply, jetstream.LastSequenceHeader) != previous {
			break
		}
		if c.whole && c.count == 0 {
			remaining, _ := strconv.Atoi(serverHeader(reply, pendingHeader))
			c.promised = 1 + remaining
		}
		if err := b.addToPage(c, reply); err != nil {
			return err
		}
		if c.fetched >= c.end {
			break
		}
		previous = serverHeader(reply, jetstream.SequenceHeader)
	}
	return nil
}

// isStatus reports whether a reply is the server's word that no more records
// follow. A record may have a Status header too, from its sender, but the server
// names the stream only on records.
func isStatus(reply *nats.Msg) bool {
	return reply.Header.Get("Status") != "" && reply.Header.Get(jetstream.StreamHeader) == ""
}

// addToPage adds the record in a reply to the cursor's page.
func (b *Bus) addToPage(c *cursor, reply *nats.Msg) error {
	record, err := b.recordFromReply(reply)
	if err != nil {
		return err
	}
	c.add(record)
	return nil
}

// recordFromReply reads the record in a reply to a pageRequest.
func (b *Bus) recordFromReply(reply *nats.Msg) (Record, error) {
	sequence, sequenceErr := strconv.ParseUint(serverHeader(reply, jetstream.SequenceHeader), 10, 64)
	stored, timeErr := time.Parse(time.RFC3339Nano, serverHeader(reply, jetstream.TimeStampHeaer))
	if err := errors.Join(sequenceErr, timeErr); err != nil {
		return Record{}, fmt.Errorf("read a stored message: %w", err)
	}
	return b.newRecord(serverHeader(reply, jetstream.SubjectHeader), sequence, stored, reply.Header, reply.Data), nil
}

// serverHeader returns the value that the server has given a header of a reply.
//
// The server appends its own headers to those of the sender. A fact that another
// stream has republished already has headers of the same names, so the last value
// of each counts. jetstreamext.GetBatch would take the sender's.
func serverHeader(reply *nats.Msg, name string) string {
	values := reply.Header.Values(name)
	if len(values) == 0 {
		return ""
	}
	return values[len(values)-1]
}
