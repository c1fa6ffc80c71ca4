package table

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine"
)

// workbook is an open xlsx file, with all that its sheets have in common.
type workbook struct {
	parts  archive
	sheets []sheetEntry
	// epoch is the day that the workbook's dates are counted from.
	epoch engine.Date
	// computesOnLoad is set if the workbook asks to have its formulas computed when
	// it is opened, as those do whose writers cannot compute.
	computesOnLoad bool
	// isDateStyle tells, by a style's number, whether it shows a number as a date.
	isDateStyle []bool
	// sharedStrings are the texts that cells refer to by number. If they are damaged,
	// it holds those before the damage, and stringsErr says what that is.
	sharedStrings []string
	stringsErr    error
}

// sheetEntry is a sheet as the workbook lists it.
type sheetEntry struct {
	name, part string
	hidden     bool
}

// openWorkbook reads all of an xlsx file but its sheets.
func openWorkbook(data []byte) (*workbook, error) {
	parts, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	keys := slices.Sorted(maps.Keys(parts))
	main := partEndingIn(keys, "workbook.xml")
	if main == "" {
		return nil, fileErrorf(
			"the file is a zip archive, or a spreadsheet other than xlsx; unpack it, or save it as CSV or xlsx")
	}
	w := &workbook{parts: parts, epoch: epoch1900}
	targets, err := w.readRelations(main)
	if err == nil {
		err = w.readSheetList(main, targets)
	}
	if err != nil {
		return nil, damagedError(err)
	}
	w.readSharedStrings(cmp.Or(targets["sharedStrings"], partEndingIn(keys, "sharedstrings.xml")))
	w.readStyles(cmp.Or(targets["styles"], partEndingIn(keys, "styles.xml")))
	return w, nil
}

// partEndingIn returns the first key with an ending, or "".
func partEndingIn(keys []string, ending string) string {
	for _, key := range keys {
		if strings.HasSuffix(key, ending) {
			return key
		}
	}
	return ""
}

// damagedError returns the error for a workbook that cannot be read. It shows only
// the start of the cause, which may be long.
func damagedError(cause error) error {
	return fileErrorf("the workbook is damaged (%.100s); open it and save it again as xlsx or CSV", cause)
}

// readRelations returns the keys of the parts that the main part refers to, both by
// the id of the reference and by the last word of its type.
func (w *workbook) readRelations(main string) (map[string]string, error) {
	folder, file := path.Split(main)
	targets := map[string]string{}
	start := func(name string, a attributes) error {
		if name != "Relationship" {
			return nil
		}
		target := a.get("Target")
		if !strings.HasPrefix(target, "/") {
			target = folder + target
		}
		targets[a.get("Id")] = partKey(target)
		targets[path.Base(a.get("Type"))] = partKey(target)
		return nil
	}
	return targets, w.parts.walk(folder+"_rels/"+file+".rels", xmlVisitor{start: start})
}

func (w *workbook) readSheetList(main string, targets map[string]string) error {
	return w.parts.walk(main, xmlVisitor{start: func(name string, a attributes) error {
		switch name {
		case "workbookPr":
			if a.isTrue("date1904") {
				w.epoch = epoch1904
			}
		case "calcPr":
			w.computesOnLoad = a.isTrue("fullCalcOnLoad")
		case "sheet":
			hidden := a.get("state") == "hidden" || a.get("state") == "veryHidden"
			w.sheets = append(w.sheets, sheetEntry{name: a.get("name"), part: targets[a.get("id")], hidden: hidden})
		}
		return nil
	}})
}

// readSharedStrings leaves any damage to be reported at a cell that it affects.
func (w *workbook) readSharedStrings(key string) {
	var text richText
	w.stringsErr = w.parts.walk(key, xmlVisitor{
		start: func(name string, _ attributes) error {
			text.start(name)
			return nil
		},
		end: func(name string, content []byte) error {
			text.end(name, content)
			if name == "si" {
				w.sharedStrings = append(w.sharedStrings, text.take())
			}
			return nil
		},
	})
}

// sharedString returns the text that a cell refers to.
func (w *workbook) sharedString(number string) (string, error) {
	i, err := strconv.Atoi(number)
	switch {
	case err == nil && i >= 0 && i < len(w.sharedStrings):
		return w.sharedStrings[i], nil
	case w.stringsErr != nil:
		return "", fmt.Errorf("its text cannot be read: %w", w.stringsErr)
	}
	return "", fmt.Errorf("its text, number %s, is missing", Quote(number))
}

// readStyles finds the styles of dates. They only help to tell dates from other
// numbers, so a workbook is read without them if they are damaged.
func (w *workbook) readStyles(key string) {
	customFormats := map[string]string{}
	inCellStyles := false
	start := func(name string, a attributes) error {
		id := a.get("numFmtId")
		switch {
		case name == "numFmt":
			customFormats[id] = a.get("formatCode")
		case name == "cellXfs":
			inCellStyles = true
		case name == "xf" && inCellStyles:
			w.isDateStyle = append(w.isDateStyle, isDateFormat(id, customFormats[id]))
		}
		return nil
	}
	end := func(name string, _ []byte) error {
		if name == "cellXfs" {
			return errSeenEnough
		}
		return nil
	}
	_ = w.parts.walk(key, xmlVisitor{start: start, end: end})
}

// formatLiteral matches the parts of a number format that stand for no value: quoted
// and escaped text, padding, and colours or locales in brackets.
var formatLiteral = regexp.MustCompile(`"[^"]*"|\[[^]]*\]|[\\_*].`)

// isDateFormat reports whether a number format shows a day or a year. A format that
// has no code is built in.
func isDateFormat(id, code string) bool {
	if code != "" {
		code = strings.ToLower(formatLiteral.ReplaceAllString(code, ""))
		return strings.Contains(code, "yy") || strings.Contains(code, "mmm") ||
			(strings.Contains(code, "d") && strings.Contains(code, "m"))
	}
	n, _ := strconv.Atoi(id)
	isEastAsian := (n >= 27 && n <= 31) || n == 36 || (n >= 50 && n <= 58)
	return (n >= 14 && n <= 17) || n == 22 || isEastAsian
}
