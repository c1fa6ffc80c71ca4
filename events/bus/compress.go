package bus

import (
	"bytes"

	"github.com/klauspost/compress/s2"
)

// The server keeps in memory all that was written in the last ten seconds. For
// a replay that is most of the history, so a scratch bus, which no other program
// reads, compresses its large messages.
const (
	compressAbove = 16 << 10
	// compressedMark cannot begin a JSON text.
	compressedMark = "\x00s2"
)

func compress(data []byte) []byte {
	if len(data) <= compressAbove {
		return data
	}
	return append([]byte(compressedMark), s2.Encode(nil, data)...)
}

// expand returns data that was not compressed as it is.
func expand(data []byte) []byte {
	if block, marked := bytes.CutPrefix(data, []byte(compressedMark)); marked {
		if expanded, err := s2.Decode(nil, block); err == nil {
			return expanded
		}
	}
	return data
}
