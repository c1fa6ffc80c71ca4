package table

import (
	"strings"

	"github.com/xuri/excelize/v2"
)

// chooseSheet returns the sheet that the options name, or else the visible sheet
// that fits best. If several fit equally well, its error asks the user to choose.
func chooseSheet(file *excelize.File, opts *Options) (string, error) {
	names := file.GetSheetList()
	if len(names) > MaxSheets {
		return "", fileErrorf("the workbook has more than the limit of %d sheets; save the sheet on its own", MaxSheets)
	}
	if opts.Sheet != "" {
		return findSheet(names, opts.Sheet)
	}

	var best []string
	bestFit := fitNone
	for _, name := range names {
		fit, err := gradeSheet(file, name, opts)
		if err != nil {
			return "", err
		}
		if fit > bestFit {
			best = []string{name}
			bestFit = fit
		} else if fit == bestFit && fit != fitNone {
			best = append(best, name)
		}
	}
	switch len(best) {
	case 0:
		return "", fileErrorf(
			"the workbook has no visible sheet with anything in it; fill one, or name a hidden one with --sheet")
	case 1:
		return best[0], nil
	}
	example := opts.Subject + "=" + best[0]
	return "", fileErrorf("the sheets %s fit equally; choose one with --sheet %s", List(best), Quote(example))
}

// findSheet returns the wanted sheet's name as the workbook spells it.
func findSheet(names []string, wanted string) (string, error) {
	for _, name := range names {
		if strings.EqualFold(strings.TrimSpace(name), wanted) {
			return name, nil
		}
	}
	return "", fileErrorf("--sheet %s names no sheet; the workbook has %s", Quote(wanted), List(names))
}

// sheetFit says how likely a sheet is to be the one wanted. Higher is likelier.
type sheetFit int

const (
	fitNone       sheetFit = iota // the sheet is hidden or empty
	fitNotEmpty                   // it holds something
	fitTable                      // it holds a table of several columns
	fitPossible                   // it has a header that [Options.MayBeHeader] accepts
	fitRecognized                 // it has a header that [Options.IsHeader] accepts
	fitNamed                      // it holds a table, and is named after [Options.Subject]
)

// gradeSheet judges a sheet by its name and its first rows.
func gradeSheet(file *excelize.File, name string, opts *Options) (sheetFit, error) {
	if visible, _ := file.GetSheetVisible(name); !visible {
		return fitNone, nil
	}
	text, err := sheetText(file, name, sampleRows)
	if err != nil {
		return fitNone, err
	}
	l := findLayout(text, opts)
	switch {
	case l.isEmpty():
		return fitNone, nil
	case l.regularRows > 0 && isNamedAfter(name, opts.Subject):
		return fitNamed, nil
	case l.recognition == recognized:
		return fitRecognized, nil
	case l.recognition == possiblyRecognized:
		return fitPossible, nil
	case l.regularRows > 0:
		return fitTable, nil
	}
	return fitNotEmpty, nil
}

// isNamedAfter reports whether a sheet's name is the subject, in the singular or
// the plural.
func isNamedAfter(sheet, subject string) bool {
	if subject == "" {
		return false
	}
	singular := strings.TrimSuffix(strings.ToLower(sheet), "s")
	return strings.EqualFold(singular, strings.TrimSuffix(subject, "s"))
}

// cellSeparator stands between the cells in the text made of a sheet. It is
// ASCII's unit separator.
const cellSeparator = '\x1f'

// delimitersToSpaces keeps a cell's content from ending the cell or its row.
var delimitersToSpaces = strings.NewReplacer("\r\n", " ", "\n", " ", "\r", " ", string(cellSeparator), " ")

// sheetText writes out a sheet as text, and returns a scanner at its start. It
// writes the values as they are stored, not as they are shown. Each row becomes
// one line, so that a line's number is the row's number in the sheet. It stops
// after maxRows rows that have cells.
func sheetText(file *excelize.File, name string, maxRows int) (scanner, error) {
	rows, err := file.Rows(name)
	if err != nil {
		return scanner{}, damagedError(err)
	}
	defer rows.Close()

	var text strings.Builder
	written := 0
	for written < maxRows && rows.Next() {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return scanner{}, damagedError(err)
		}
		if err := writeSheetRow(&text, cells, name); err != nil {
			return scanner{}, err
		}
		if len(cells) > 0 {
			written++
		}
	}
	if err := rows.Error(); err != nil {
		return scanner{}, damagedError(err)
	}
	return scanner{text: text.String(), line: 1, separator: cellSeparator, fromSheet: true}, nil
}

// writeSheetRow adds one line to a sheet's text, unless that would break a limit.
func writeSheetRow(text *strings.Builder, cells []string, sheet string) error {
	if len(cells) > MaxColumns {
		return errTooManyColumns
	}
	for i, cell := range cells {
		if i > 0 {
			text.WriteByte(cellSeparator)
		}
		text.WriteString(delimitersToSpaces.Replace(cell))
		// Many cells can share one long string, so a small file can give a huge text.
		if text.Len() > MaxSize {
			return fileErrorf("sheet %s holds more than the limit of %d MiB of text; %s",
				Quote(sheet), MaxSize>>20, adviceExportLess)
		}
	}
	text.WriteByte('\n')
	return nil
}
