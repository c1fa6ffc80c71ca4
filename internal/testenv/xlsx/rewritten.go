package xlsx

import (
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/testenv"
)

// Rewritten returns a workbook with a text replaced once in the part whose name ends as given.
func Rewritten(tb testing.TB, book []byte, part, old, replacement string) []byte {
	tb.Helper()
	parts, err := zip.NewReader(bytes.NewReader(book), int64(len(book)))
	testenv.Check(tb, err)
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, file := range parts.File {
		reader, err := file.Open()
		testenv.Check(tb, err)
		content, err := io.ReadAll(reader)
		testenv.Check(tb, err)
		text := string(content)
		if strings.HasSuffix(file.Name, part) {
			text = strings.Replace(text, old, replacement, 1)
		}
		writer, err := archive.Create(file.Name)
		testenv.Check(tb, err)
		_, err = io.WriteString(writer, text)
		testenv.Check(tb, err)
	}
	testenv.Check(tb, archive.Close())
	return out.Bytes()
}
