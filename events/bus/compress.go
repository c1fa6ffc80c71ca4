package bus

import (
	"bytes"

	"github.com/klauspost/compress/zstd"
)

// The server keeps in memory all that was written in the last ten seconds. For
// a replay that is most of the history, so a scratch bus, which no other program
// reads, compresses its large messages.
const (
	compressAbove = 16 << 10
	// compressedMark cannot begin a JSON text.
	compressedMark = "\x00"
)

// Neither constructor can fail with these options.
var (
	encoder, _ = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderCRC(false))
	decoder, _ = zstd.NewReader(nil)
)

func compress(data []byte) []byte {
	if len(data) <= compressAbove {
		return data
	}
	return encoder.EncodeAll(data, []byte(compressedMark))
}

// expand returns data that was not compressed as it is.
func expand(data []byte) []byte {
	if block, marked := bytes.CutPrefix(data, []byte(compressedMark)); marked {
		if expanded, err := decoder.DecodeAll(block, nil); err == nil {
			return expanded
		}
	}
	return data
}
