package table

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/timefence/timefence/internal/base/charset"
)

// Options helps [Read] to find a file's table. The zero value leaves everything
// to be inferred from the file.
type Options struct {
	Conventions
	// Sheet names the sheet of a workbook to read, in any case. If it is empty,
	// the visible sheet that fits best is read.
	Sheet string
	// NotSheets name sheets that are read for another purpose, and so do not fit.
	NotSheets []string
	// NamesColumnsByNumber says that the user has given columns by their numbers, which
	// makes it likelier that the file has no header.
	NamesColumnsByNumber bool
	// Subject says what the table is about, such as "orders". A sheet of that
	// name is preferred to the others.
	Subject string
	// IsHeader, if set, reports whether a row is the header that the caller looks
	// for. That tells the header from the titles above it, and helps to choose the
	// separator or the sheet. If it accepts no row, the header is the first row
	// that is as wide as the table.
	IsHeader func(cells []string) bool
	// MayBeHeader, if set, is a weaker test, which counts only if IsHeader accepts
	// no row.
	MayBeHeader func(cells []string) bool
}

// recognition says how sure the caller is of a header. Higher is surer.
type recognition int

const (
	unrecognized recognition = iota
	possiblyRecognized
	recognized
)

// recognizeHeader returns the index of the first row that the caller recognizes as
// the header, or -1.
func (o *Options) recognizeHeader(rows []Row) (int, recognition) {
	if i := indexAccepted(rows, o.IsHeader); i >= 0 {
		return i, recognized
	}
	if i := indexAccepted(rows, o.MayBeHeader); i >= 0 {
		return i, possiblyRecognized
	}
	return -1, unrecognized
}

// indexAccepted returns the index of the first readable row that passes a test, or
// -1. A nil test accepts no row.
func indexAccepted(rows []Row, test func(cells []string) bool) int {
	if test == nil {
		return -1
	}
	return slices.IndexFunc(rows, func(row Row) bool { return row.Err == nil && test(row.Cells) })
}

// Conventions say how a file is written, where the file itself may not show it.
// A field that is zero is inferred from the file.
type Conventions struct {
	DateOrder DateOrder
	Decimal   Decimal
	// CodePage is the encoding to use if the file is neither UTF-8 nor UTF-16.
	CodePage charset.Encoding
}

// DateOrder is the order of day, month and year in a date such as 03/04/24.
type DateOrder string

// The date orders, named as --date-order takes them.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
	YearFirst  DateOrder = "ymd"
)

// ParseDateOrder reads the value of --date-order. An empty value gives the zero
// DateOrder, and an unknown one an error that lists the choices.
func ParseDateOrder(flag string) (DateOrder, error) {
	switch strings.ToLower(flag) {
	case "":
		return "", nil
	case "dmy", "day-first":
		return DayFirst, nil
	case "mdy", "month-first":
		return MonthFirst, nil
	case "ymd", "year-first":
		return YearFirst, nil
	}
	return "", fmt.Errorf("--date-order %s is not dmy, mdy or ymd", Quote(flag))
}

// Decimal is the mark before a number's fraction.
type Decimal string

// The decimal marks, named as --decimal takes them.
const (
	Point Decimal = "point"
	Comma Decimal = "comma"
)

// ParseDecimal reads the value of --decimal. An empty value gives the zero
// Decimal, and an unknown one an error that lists the choices.
func ParseDecimal(flag string) (Decimal, error) {
	switch strings.ToLower(flag) {
	case "":
		return "", nil
	case "point", "dot", ".":
		return Point, nil
	case "comma", ",":
		return Comma, nil
	}
	return "", fmt.Errorf("--decimal %s is not point or comma", Quote(flag))
}

// codePageNames holds the registered names of the code pages that cannot be
// found as "cp" followed by their number.
var codePageNames = map[string]string{
	"874": "windows-874",
	"932": "shift_jis",
	"936": "gbk",
	"949": "euc-kr",
	"950": "big5",
}

// ParseEncoding reads the value of --encoding: a name such as windows-1251 or
// shift_jis, or the number of a code page. An empty value gives the zero
// Encoding, and an unknown one an error with examples.
func ParseEncoding(flag string) (charset.Encoding, error) {
	if flag == "" {
		return charset.Encoding{}, nil
	}
	number := strings.TrimPrefix(strings.ToLower(flag), "windows-")
	number = strings.TrimPrefix(number, "cp")
	for _, name := range []string{flag, codePageNames[number], "cp" + number} {
		found, err := htmlindex.Get(name)
		if err != nil {
			// The web's index lacks some, such as the DOS code page 850.
			found, _ = ianaindex.IANA.Encoding(name)
		}
		if found != nil {
			return charset.Encoding{Name: flag, Encoding: found}, nil
		}
	}
	return charset.Encoding{}, fmt.Errorf(
		"--encoding %s is not known; name a code page, such as windows-1250, windows-1251, shift_jis or gbk",
		Quote(flag))
}
