package testenv

import (
	"bufio"
	"bytes"
	"io"
	"slices"
	"strconv"
	"strings"
)

// natsMessageOperations carry a message. A client sends the first two, and a server
// the others.
var natsMessageOperations = []string{"PUB", "HPUB", "MSG", "HMSG"}

// ReadNATSFrame reads one operation of the NATS protocol, as it goes over the wire.
// If the operation carries a message, it also returns the words of its first line:
// the operation's name and the subject come first, and the message's size last.
func ReadNATSFrame(r *bufio.Reader) (frame []byte, words []string, err error) {
	line, err := r.ReadString('\n')
	if err != nil {
		return nil, nil, err
	}
	operation, _, _ := strings.Cut(line, " ")
	if !slices.Contains(natsMessageOperations, operation) {
		return []byte(line), nil, nil
	}

	words = strings.Fields(line)
	size, err := strconv.ParseInt(words[len(words)-1], 10, 64)
	if err != nil {
		return nil, nil, err
	}
	data := bytes.NewBufferString(line)
	if _, err := io.CopyN(data, r, size+int64(len("\r\n"))); err != nil {
		return nil, nil, err
	}
	return data.Bytes(), words, nil
}
