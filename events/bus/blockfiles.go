package bus

import (
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// checkBlockFiles deals with the damage to an embedded server's files that NATS would not
// simply drop. The server must not be running.
func (s *Server) checkBlockFiles() error {
	blocks, err := fs.Glob(os.DirFS(s.options.StoreDir), "jetstream/*/streams/*/msgs/*.blk")
	if err != nil {
		return err
	}
	for _, block := range blocks {
		if err := s.checkBlockFile(filepath.Join(s.options.StoreDir, block)); err != nil {
			return err
		}
	}
	return nil
}

func (s *Server) checkBlockFile(path string) error {
	block, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	frames, complete := splitFrames(block)

	// With a wrong length of the headers, NATS either moves the border between headers
	// and data in silence, or cannot open the stream at all.
	for _, f := range frames {
		length, needed := f.correctHeaderLength()
		if !needed {
			continue
		}
		at := f.start + f.subjectEnd()
		if err := writeLength(path, at, length); err != nil {
			return err
		}
		s.log.Warnf("byte %d of %s was damaged, and is mended; nothing is lost, but check the disk", at, path)
	}

	folder := filepath.Dir(path)
	stream := filepath.Base(filepath.Dir(folder))
	if complete && framesHold(frames, stream, strings.TrimSuffix(filepath.Base(path), ".blk")) {
		return nil
	}
	// While NATS has an index, it trusts each message's length and sequence, and a wrong one
	// can hang it. Without one it checks them, and cuts the file off where the damage begins.
	s.log.Warnf("%s is damaged, so the files of its stream are read afresh", path)
	if err := os.Remove(filepath.Join(folder, "index.db")); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// framesHold reports whether the lengths and sequences in a stream's numbered block are
// right. They are for a message that the next one follows in sequence, even if its data
// is damaged. NATS then drops only that message.
func framesHold(frames []frame, stream, block string) bool {
	for i, f := range frames {
		isFollowed := i+1 < len(frames) && frames[i+1].sequence() == f.sequence()+1
		if !isFollowed && !f.passesChecksum(stream, block) {
			return false
		}
	}
	return true
}

func writeLength(path string, at int, length uint32) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, err = file.WriteAt(binary.LittleEndian.AppendUint32(nil, length), int64(at))
	return errors.Join(err, file.Sync(), file.Close())
}
