package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
)

// archive holds the parts of an xlsx file, each under its [partKey].
type archive map[string]*zip.File

// partKey evens out the ways in which programs spell the name of a part.
func partKey(name string) string {
	return path.Clean("/" + strings.ToLower(strings.ReplaceAll(name, `\`, "/")))
}

// openArchive lists the parts of a zip archive, unless it unpacks to too much. The
// sizes in the list can be relied on, because package zip stops at a part that
// unpacks to more than the list says.
func openArchive(data []byte) (archive, error) {
	reader, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damagedError(err)
	}
	parts := archive{}
	var unpacked uint64
	for _, part := range reader.File {
		// Capping each size keeps the sum from overflowing.
		unpacked += min(part.UncompressedSize64, MaxUnpacked+1)
		if unpacked > MaxUnpacked {
			return nil, fileErrorf("the workbook unpacks to more than the limit of %d MiB; save the sheet as CSV",
				MaxUnpacked>>20)
		}
		parts[partKey(part.Name)] = part
	}
	return parts, nil
}

// xmlVisitor takes in the elements of a part, named without their prefixes. Either
// function may be nil. An error ends the walk.
type xmlVisitor struct {
	start func(name string, attributes attributes) error
	// end gets the text that stands just before the closing tag. The text is valid
	// only during the call.
	end func(name string, text []byte) error
}

// attributes are those of one element.
type attributes []xml.Attr

// get returns an attribute's value, or "".
func (a attributes) get(name string) string {
	for i := range a {
		if a[i].Name.Local == name {
			return a[i].Value
		}
	}
	return ""
}

func (a attributes) isTrue(name string) bool {
	value := a.get(name)
	return value == "1" || value == "true"
}

// errSeenEnough ends a walk without a fault.
var errSeenEnough = errors.New("seen enough")

// walk passes a part's elements to a visitor. Any fault in the XML is an error.
func (a archive) walk(key string, visitor xmlVisitor) error {
	part := a[key]
	if part == nil || part.UncompressedSize64 == 0 {
		return fmt.Errorf("its part %s is missing or empty", Quote(key))
	}
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer content.Close()

	err = visitor.visitAll(content)
	if syntaxErr, ok := errors.AsType[*xml.SyntaxError](err); ok {
		// Its line is one of the XML, and would be taken for a row.
		return errors.New(syntaxErr.Msg)
	}
	if errors.Is(err, errSeenEnough) {
		// The part's checksum is tested only at its end.
		_, err = io.Copy(io.Discard, content)
	}
	return err
}

func (v xmlVisitor) visitAll(content io.Reader) error {
	// The decoder's memory grows with the depth, of which a real part has little.
	const maxDepth = 100
	decoder := xml.NewDecoder(content)
	decoder.CharsetReader = decodeCharset
	var text []byte
	for depth := 0; depth <= maxDepth; {
		token, err := decoder.Token()
		switch token := token.(type) {
		case xml.CharData:
			text = append(text, token...)
		case xml.StartElement:
			depth++
			text = text[:0]
			if v.start != nil {
				err = v.start(token.Name.Local, token.Attr)
			}
		case xml.EndElement:
			depth--
			if v.end != nil {
				err = v.end(token.Name.Local, text)
			}
			if err == nil && depth == 0 {
				err = errSeenEnough
			}
		}
		if err != nil {
			return err
		}
	}
	return errors.New("its elements are nested too deeply")
}

func decodeCharset(name string, content io.Reader) (io.Reader, error) {
	encoding, err := htmlindex.Get(name)
	if err != nil {
		return nil, err
	}
	return encoding.NewDecoder().Reader(content), nil
}

// richText gathers a string that may be stored in several runs.
type richText struct {
	text []byte
	// inPhonetics is set within the reading aids of Japanese, which are not shown.
	inPhonetics bool
}

func (r *richText) start(name string) {
	if name == "rPh" {
		r.inPhonetics = true
	}
}

func (r *richText) end(name string, text []byte) {
	if name == "rPh" {
		r.inPhonetics = false
	} else if name == "t" && !r.inPhonetics {
		r.text = append(r.text, text...)
	}
}

// take returns the string, and starts the next one.
func (r *richText) take() string {
	text := cellText(string(r.text))
	r.text = r.text[:0]
	return text
}

// escapedCharacter matches how a workbook writes a character that XML cannot hold.
var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// delimitersToSpaces keeps a cell's content from ending the cell or its row, and
// from passing for a formula that has no value.
var delimitersToSpaces = strings.NewReplacer(
	"\r\n", " ", "\n", " ", "\r", " ", string(cellSeparator), " ", uncomputedMark, " ")

// cellText turns a stored string into a cell of a sheet's text.
func cellText(stored string) string {
	if strings.Contains(stored, "_x") {
		stored = escapedCharacter.ReplaceAllStringFunc(stored, func(escape string) string {
			code, _ := strconv.ParseUint(escape[len("_x"):len("_x000D")], 16, 16)
			return string(rune(code))
		})
	}
	if strings.ContainsFunc(stored, func(r rune) bool { return r < ' ' }) {
		stored = delimitersToSpaces.Replace(stored)
	}
	return strings.TrimSpace(stored)
}
