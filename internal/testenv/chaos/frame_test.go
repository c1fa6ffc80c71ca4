//go:build linux

package chaos_test

import (
	"bufio"
	"bytes"
	"strings"

	"github.com/timefence/timefence/internal/testenv"
)

// frame is one operation of the NATS protocol that a client sends.
type frame struct {
	// subject is empty unless the frame publishes a message.
	subject string
	// data is the whole frame, as it goes over the wire.
	data []byte
	// disconnect can be set by a link's tap. The link then breaks the connection
	// after this frame, so that all later frames are lost.
	disconnect bool
}

// readFrame reads the next operation that a client sends.
func readFrame(r *bufio.Reader) (*frame, error) {
	data, words, err := testenv.ReadNATSFrame(r)
	if err != nil {
		return nil, err
	}
	f := &frame{data: data}
	if words != nil {
		f.subject = words[1]
	}
	return f, nil
}

// plan returns the plan for which the frame writes to a log. It returns "" for a
// frame that writes to no log, and for the monitor's alerts.
func (f *frame) plan() string {
	// The subject is timefence.log.{partition}.{plan}.{topic}, and a topic starts
	// with the name of its publisher.
	if !strings.HasPrefix(f.subject, "timefence.log.") {
		return ""
	}
	tokens := strings.Split(f.subject, ".")
	plan, publisher := tokens[3], tokens[4]
	if publisher == "monitor" {
		return ""
	}
	return plan
}

// isWrite reports whether the frame writes an event of a plan, other than an alert.
func (f *frame) isWrite() bool { return f.plan() != "" }

// isAck reports whether the frame tells JetStream that a message has been handled.
func (f *frame) isAck() bool {
	return strings.HasPrefix(f.subject, "$JS.ACK.") && bytes.HasSuffix(f.data, []byte("+ACK\r\n"))
}

// removeFence renames the headers in which a write names the sequence that it
// expects, so that NATS stores even an outdated write. The new names are as long as
// the old, which keeps the sizes in the frame right.
func (f *frame) removeFence() {
	f.data = bytes.ReplaceAll(f.data, []byte("\nNats-Expected-"), []byte("\nNats-Unwanted-"))
}
