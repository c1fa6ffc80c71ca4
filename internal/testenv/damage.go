package testenv

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

// LogFile returns the file in which a NATS data folder keeps the first messages of a
// stream, such as TIMEFENCE_FACTS. It holds up to 8 MB.
func LogFile(folder, stream string) string {
	return filepath.Join(folder, "jetstream", "$G", "streams", stream, "msgs", "1.blk")
}

// CutTail cuts some bytes off the end of a file.
func CutTail(tb testing.TB, path string, count int) {
	tb.Helper()
	Check(tb, os.Truncate(path, int64(len(ReadFile(tb, path))-count)))
}

// FlipBitIn flips one bit of the first place where a file has a text. The file may be open
// in another program.
func FlipBitIn(tb testing.TB, path, text string) {
	tb.Helper()
	at := bytes.Index(ReadFile(tb, path), []byte(text))
	if at < 0 {
		tb.Fatalf("%s lacks %q", path, text)
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	Check(tb, err)
	_, err = file.WriteAt([]byte{text[0] ^ 1}, int64(at))
	Check(tb, err)
	Check(tb, file.Close())
}
