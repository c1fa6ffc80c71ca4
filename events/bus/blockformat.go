package bus

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"

	"github.com/minio/highwayhash"
)

// NATS keeps a stream's messages in numbered block files, one after another, each as
//
//	length (4 bytes), sequence (8), time (8), length of the subject (2), subject,
//	length of the headers (4) if there are any, headers, data, checksum (8)
//
// The checksum leaves out the three lengths.
const (
	sequenceAt      = 4
	subjectLengthAt = 20
	subjectAt       = 22
	lengthSize      = 4
	checksumSize    = 8
	// hasHeaders is a flag in a message's length.
	hasHeaders = 1 << 31

	headersBegin = "NATS/1.0"
	headersEnd   = "\r\n\r\n"
)

// frame is one message in a block file.
type frame struct {
	// start is the place of the frame's bytes in the file.
	start int
	bytes []byte
}

// splitFrames splits a block file into its messages, as far as their lengths allow. It
// reports whether those make up the whole file.
func splitFrames(block []byte) (frames []frame, complete bool) {
	start := 0
	for len(block)-start >= subjectAt {
		length := int(binary.LittleEndian.Uint32(block[start:]) &^ hasHeaders)
		if length < subjectAt+checksumSize || length > len(block)-start {
			break
		}
		frames = append(frames, frame{start: start, bytes: block[start : start+length]})
		start += length
	}
	return frames, start == len(block)
}

func (f frame) sequence() uint64 { return binary.LittleEndian.Uint64(f.bytes[sequenceAt:]) }

func (f frame) hasHeaders() bool { return binary.LittleEndian.Uint32(f.bytes)&hasHeaders != 0 }

func (f frame) subjectEnd() int {
	return subjectAt + int(binary.LittleEndian.Uint16(f.bytes[subjectLengthAt:]))
}

// content returns the headers and the data. It reports false if the subject's length
// leaves no room for them.
func (f frame) content() ([]byte, bool) {
	start, end := f.subjectEnd(), len(f.bytes)-checksumSize
	if f.hasHeaders() {
		start += lengthSize
	}
	if start > end {
		return nil, false
	}
	return f.bytes[start:end], true
}

// passesChecksum reports whether a message of a stream's numbered block is intact.
func (f frame) passesChecksum(stream, block string) bool {
	content, fits := f.content()
	if !fits {
		return false
	}
	key := sha256.Sum256([]byte(stream + "-" + block))
	hash, _ := highwayhash.New64(key[:]) // it fails only for a key of another size
	hash.Write(f.bytes[sequenceAt:subjectLengthAt])
	hash.Write(f.bytes[subjectAt:f.subjectEnd()])
	hash.Write(content)
	return bytes.HasSuffix(f.bytes, hash.Sum(nil))
}

// correctHeaderLength returns the length of the headers, if another one is stored. Headers
// end with an empty line, so it can be found again.
func (f frame) correctHeaderLength() (length uint32, needed bool) {
	content, _ := f.content()
	if !f.hasHeaders() || !bytes.HasPrefix(content, []byte(headersBegin)) {
		return 0, false
	}
	headers, _, ended := bytes.Cut(content, []byte(headersEnd))
	length = uint32(len(headers) + len(headersEnd))
	return length, ended && length != binary.LittleEndian.Uint32(f.bytes[f.subjectEnd():])
}
