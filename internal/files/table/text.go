package table

import (
	"strings"

	"github.com/timefence/timefence/internal/base/charset"
)

const adviceSaveAsCSV = "save it as CSV or xlsx"

// readText reads a file that is not a zip archive as delimited text.
func readText(data []byte, opts Options) (*Table, error) {
	if fileType, ok := unsupportedType(data); ok {
		return nil, fileErrorf("the file is %s; %s", fileType, adviceSaveAsCSV)
	}
	text := charset.Decode(data, opts.CodePage)
	// DOS programs end a file with Ctrl-Z.
	content := strings.TrimSuffix(text.Content, "\x1a")
	if before, _, found := strings.Cut(content, "\x00"); found {
		line := charset.LineEnds(before) + 1
		return nil, lineErrorf(line, "the file holds a zero byte, so it is damaged or not text; %s", adviceSaveAsCSV)
	}

	best, separator := chooseSeparator(boxDrawingToASCII(content), &opts)
	origin := Origin{
		Separator: separator,
		Encoding:  text.Encoding,
		Guessed:   text.Guessed,
		Garbled:   text.Garbled > 0,
	}
	return newTable(best, origin, opts)
}

// unsupportedTypes are the types of file that users often take for tables, each
// with the bytes that it begins with.
var unsupportedTypes = []struct{ signature, description string }{
	{"\xd0\xcf\x11\xe0", "an old Excel workbook (xls), or one with a password"},
	{"\x1f\x8b", "a gzip archive"},
	{"%PDF-", "a PDF document"},
	{"\xff\xfe\x00\x00", "UTF-32 text"},
	{"<?xml", "XML"},
	{"<!doctype html", "a web page"},
	{"<html", "a web page"},
}

// unsupportedType describes a file that has one of the unsupportedTypes.
func unsupportedType(data []byte) (description string, ok bool) {
	for _, t := range unsupportedTypes {
		start := string(data[:min(len(data), len(t.signature))])
		// Markup may be written in any case.
		isMarkup := strings.HasPrefix(start, "<")
		if start == t.signature || (isMarkup && strings.EqualFold(start, t.signature)) {
			return t.description, true
		}
	}
	return "", false
}

// separators are in order of preference. The comma comes last, because it also
// marks decimals.
var separators = []struct {
	mark byte
	name string
}{
	{'\t', "tab"},
	{';', "semicolon"},
	{'|', "vertical bar"},
	{',', "comma"},
}

// chooseSeparator cuts the text by each separator in turn. It returns the layout
// that looks most like a table, and the name of its separator.
func chooseSeparator(content string, opts *Options) (best layout, name string) {
	drawn := findRuling(content)
	for _, separator := range separators {
		text := scanner{text: content, line: 1, separator: separator.mark}
		text.ruled = drawn.ruled
		text.framed = drawn.framed && separator.mark == '|'
		// A first line such as "sep=;" tells Excel the separator, and is obeyed here too.
		if rest, declared := strings.CutPrefix(content, "sep="+string(separator.mark)); declared {
			text.text = rest
			return findLayout(text, opts), separator.name
		}
		candidate := findLayout(text, opts)
		if !best.beats(candidate) {
			best = candidate
			name = separator.name
		}
	}
	if drawn.starts != nil && !drawn.framed && len(drawn.starts) <= MaxColumns {
		aligned := findLayout(scanner{text: content, line: 1, ruling: drawn}, opts)
		if !best.beats(aligned) {
			return aligned, "space"
		}
	}
	return best, name
}
