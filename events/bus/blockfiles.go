package bus

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// NATS keeps a stream's messages in block files, one after another, each as
//
//	length (4 bytes), sequence (8), time (8), length of the subject (2), subject,
//	length of the headers (4) if there are any, headers, data, checksum (8)
//
// The checksum leaves out the length of the headers. If that is damaged, NATS either moves
// the border between headers and data in silence, or cannot open the stream at all. But
// headers end with an empty line, so the length can be found again.
const (
	subjectLengthAt = 20
	subjectAt       = 22
	lengthSize      = 4
	checksumSize    = 8
	// hasHeaders is a flag in a message's length.
	hasHeaders = 1 << 31

	headersBegin = "NATS/1.0"
	headersEnd   = "\r\n\r\n"
)

// mendHeaderLengths corrects the damaged lengths of headers in an embedded server's files.
// The server must not be running.
func (s *Server) mendHeaderLengths() error {
	blocks, err := fs.Glob(os.DirFS(s.options.StoreDir), "jetstream/*/streams/*/msgs/*.blk")
	if err != nil {
		return err
	}
	for _, block := range blocks {
		path := filepath.Join(s.options.StoreDir, block)
		content, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		for at, length := range wrongHeaderLengths(content) {
			if err := writeLength(path, at, length); err != nil {
				return err
			}
			s.log.Warnf("byte %d of %s was damaged, and is mended; nothing is lost, but check the disk", at, path)
		}
	}
	return nil
}

// wrongHeaderLengths returns the right length of the headers, by each place in a block that
// has a wrong one. It stops at any other damage that hides where the next message begins.
func wrongHeaderLengths(block []byte) map[int]uint32 {
	wrong := map[int]uint32{}
	for start := 0; start+subjectAt <= len(block); {
		flagged := binary.LittleEndian.Uint32(block[start:])
		length := int(flagged &^ hasHeaders)
		if length < subjectAt+checksumSize || length > len(block)-start {
			break
		}
		end := start + length - checksumSize
		at := start + subjectAt + int(binary.LittleEndian.Uint16(block[start+subjectLengthAt:]))
		if flagged&hasHeaders != 0 && at+lengthSize <= end {
			stored := binary.LittleEndian.Uint32(block[at:])
			if right := headerLength(block[at+lengthSize : end]); right != 0 && right != stored {
				wrong[at] = right
			}
		}
		start += length
	}
	return wrong
}

// headerLength returns the length of the headers with which a message begins, or 0 if it
// does not begin with any.
func headerLength(message []byte) uint32 {
	if !bytes.HasPrefix(message, []byte(headersBegin)) {
		return 0
	}
	headers, _, ended := bytes.Cut(message, []byte(headersEnd))
	if !ended {
		return 0
	}
	return uint32(len(headers) + len(headersEnd))
}

func writeLength(path string, at int, length uint32) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, err = file.WriteAt(binary.LittleEndian.AppendUint32(nil, length), int64(at))
	return errors.Join(err, file.Sync(), file.Close())
}
