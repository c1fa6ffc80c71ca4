package dashboard

import (
	"errors"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/base/format"
)

// parseForm reads the query, and a body of up to maxSize bytes. Uploaded files
// stay in memory, where their readers need them in any case.
func (v *visit) parseForm(maxSize int64) error {
	if v.posted() {
		// The context alone does not interrupt a read from a slow client. Setting the
		// deadline fails only on a writer without deadlines, which has no such client.
		deadline, _ := v.ctx.Deadline()
		control := http.NewResponseController(v.w)
		_ = control.SetReadDeadline(deadline)
		defer func() { _ = control.SetReadDeadline(time.Time{}) }()
	}
	v.r.Body = http.MaxBytesReader(v.w, v.r.Body, maxSize)
	if err := v.r.ParseForm(); err != nil {
		return formError(err, maxSize)
	}
	if err := v.r.ParseMultipartForm(maxSize); err != nil && !errors.Is(err, http.ErrNotMultipart) {
		return formError(err, maxSize)
	}
	return nil
}

// formError tells the user why a form could not be parsed.
func formError(err error, maxSize int64) error {
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return fault.TooLarge.Errorf("the form holds more than %s MB", format.Quantity(float64(maxSize>>20)))
	}
	return fault.Invalid.Errorf("the form cannot be read: %w", err)
}

// Field returns a value of the form or the query, without white space at its ends.
func (v *visit) Field(name string) string { return strings.TrimSpace(v.r.Form.Get(name)) }

// RawField is like Field, but keeps the white space. It only turns the browser's
// CRLF line ends into LF.
func (v *visit) RawField(name string) string {
	return strings.ReplaceAll(v.r.Form.Get(name), "\r\n", "\n")
}

// checked reports whether a checkbox is ticked.
func (v *visit) checked(name string) bool { return v.Field(name) != "" }

// quantity reads a field that must hold a number from 0 to [engine.MaxQuantity].
// Its error calls the field by the label that it has on the page.
func (v *visit) quantity(name, label string) (float64, error) {
	text := v.Field(name)
	value, err := strconv.ParseFloat(text, 64)
	inRange := value >= 0 && value <= engine.MaxQuantity // false for NaN
	if err != nil || !inRange {
		return 0, fault.Invalid.Errorf("%s: %.40q is not a number from 0 to %s",
			label, text, format.Quantity(engine.MaxQuantity))
	}
	return value, nil
}

// wholeNumbers reads a field that lists whole numbers, with commas or spaces
// between them. The list may be empty.
func (v *visit) wholeNumbers(name, label string) ([]int, error) {
	var numbers []int
	for text := range strings.FieldsSeq(strings.ReplaceAll(v.Field(name), ",", " ")) {
		number, err := wholeNumber(text, label)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}

// wholeNumber reads a whole number from the field that has this label on the page.
func wholeNumber(text, label string) (int, error) {
	number, err := strconv.Atoi(text)
	if err != nil {
		return 0, fault.Invalid.Errorf("%s: %.40q is not a whole number", label, text)
	}
	return number, nil
}

// date reads a field that holds a day. It returns the zero Date if the field is empty.
func (v *visit) date(name, label string) (engine.Date, error) {
	var day engine.Date
	if err := day.UnmarshalText([]byte(v.Field(name))); err != nil {
		return 0, fault.Invalid.Errorf("%s: %w", label, err)
	}
	return day, nil
}

// lines returns the lines of a field that are not blank, each trimmed.
func (v *visit) lines(name string) []string {
	var lines []string
	for line := range strings.Lines(v.Field(name)) {
		line = strings.TrimSpace(line)
		if line != "" {
			lines = append(lines, line)
		}
	}
	return lines
}
