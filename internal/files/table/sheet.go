package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/base/format"
)

// AllSheets is the name that stands for every sheet that fits.
const AllSheets = "*"

// readWorkbook returns a table for each chosen sheet of an xlsx file.
func readWorkbook(data []byte, names []string, opts Options) ([]*Table, error) {
	book, err := openWorkbook(data)
	if err != nil {
		return nil, err
	}
	sheets, notes, err := book.chooseSheets(names, &opts)
	if err != nil {
		return nil, err
	}
	tables := make([]*Table, len(sheets))
	for i, sheet := range sheets {
		tables[i], err = book.readTable(sheet, opts)
		if err != nil {
			return nil, err
		}
	}
	tables[0].Notes = append(tables[0].Notes, notes...)
	return tables, nil
}

func (w *workbook) readTable(sheet sheetEntry, opts Options) (*Table, error) {
	r, err := w.readSheet(sheet, MaxRows+1)
	if err != nil {
		return nil, err
	}
	t, err := newTable(findLayout(r.scanner(), &opts), Origin{Sheet: sheet.name}, opts)
	if err != nil {
		return nil, fileErrorf("sheet %s: %v", Quote(sheet.name), err)
	}
	for _, header := range t.Header {
		if name, uncomputed := UncomputedCell(header); uncomputed {
			return nil, fileErrorf("the header in cell %s of sheet %s is a formula with no stored value; %s",
				name, Quote(sheet.name), AdviceCompute)
		}
	}
	t.storage = new(r.storage)
	t.lastDateLine = r.lastDateLine
	t.HasUncomputed = r.hasUncomputed
	t.OtherSheets = slices.DeleteFunc(sheetNames(w.sheets), func(name string) bool { return name == sheet.name })

	t.Merges = slices.DeleteFunc(r.merges, func(m Merge) bool {
		return m.FirstLine <= t.HeaderLine || m.Column >= len(t.Header)
	})
	slices.SortFunc(t.Merges, func(a, b Merge) int { return cmp.Compare(a.FirstLine, b.FirstLine) })

	hidden := slices.DeleteFunc(r.hiddenLines, func(line int) bool { return line <= t.HeaderLine })
	if len(hidden) > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf(
			"a filter or the like hides %s, first on line %d. Hidden rows are read too; leave rows out with --where",
			format.Count(len(hidden), "row"), hidden[0]))
	}
	return t, nil
}

func sheetNames(sheets []sheetEntry) []string {
	names := make([]string, len(sheets))
	for i, sheet := range sheets {
		names[i] = sheet.name
	}
	return names
}

// chooseSheets returns the sheets that are named, or else the visible sheet
// that fits best. If several fit equally well, its error asks the user to choose.
func (w *workbook) chooseSheets(names []string, opts *Options) (sheets []sheetEntry, notes []string, err error) {
	if len(w.sheets) > MaxSheets {
		return nil, nil, fileErrorf("the workbook has more than the limit of %d sheets; save the sheet on its own",
			MaxSheets)
	}
	wantsAll := slices.Contains(names, AllSheets)
	if len(names) > 0 && !wantsAll {
		sheets, err = w.namedSheets(names)
		return sheets, nil, err
	}

	sheets, notes, err = w.bestSheets(opts, wantsAll)
	switch {
	case err != nil:
		return nil, nil, err
	case len(sheets) == 0:
		return nil, nil, fileErrorf(
			"the workbook has no visible sheet with anything in it; fill one, or name a hidden one with --sheet")
	case len(sheets) > 1 && !wantsAll:
		return nil, nil, fileErrorf(
			"the sheets %s fit equally; choose one with --sheet %s, or read them all as one table with --sheet %s",
			List(sheetNames(sheets)), Quote(opts.Subject+"="+sheets[0].name), Quote(opts.Subject+"="+AllSheets))
	}
	return sheets, notes, nil
}

// namedSheets returns the sheets that have some names, each only once.
func (w *workbook) namedSheets(names []string) ([]sheetEntry, error) {
	var sheets []sheetEntry
	for _, name := range names {
		i := slices.IndexFunc(w.sheets, func(sheet sheetEntry) bool { return sheet.isCalled(name) })
		if i < 0 {
			return nil, fileErrorf("--sheet %s names no sheet; the workbook has %s",
				Quote(name), List(sheetNames(w.sheets)))
		}
		if !slices.Contains(sheets, w.sheets[i]) {
			sheets = append(sheets, w.sheets[i])
		}
	}
	return sheets, nil
}

func (s sheetEntry) isCalled(name string) bool {
	return strings.EqualFold(strings.TrimSpace(s.name), strings.TrimSpace(name))
}

// bestSheets returns the visible sheets that fit best. Damage in another sheet's first
// rows may hide its header. That is an error unless the best sheets surely fit.
func (w *workbook) bestSheets(opts *Options, wantsAll bool) (best []sheetEntry, notes []string, err error) {
	bestFit := fitNone
	var unjudged []error
	for _, sheet := range w.sheets {
		if sheet.hidden || slices.ContainsFunc(opts.NotSheets, sheet.isCalled) {
			continue
		}
		r, damage := w.readSheet(sheet, sampleRows)
		l := findLayout(r.scanner(), opts)
		fit := l.fit()
		// Among all the sheets that fit, one that is named after the subject is just one.
		if !wantsAll && isNamedAfter(sheet.name, opts.Subject) && (fit >= fitTable || damage != nil) {
			fit = fitNamed
		}
		if damage != nil && fit < fitPossible {
			unjudged = append(unjudged, damage)
			notes = append(notes, fmt.Sprintf("sheet %s is damaged or too large, and is not read", Quote(sheet.name)))
		}
		if fit > bestFit {
			best = []sheetEntry{sheet}
			bestFit = fit
		} else if fit == bestFit && fit != fitNone {
			best = append(best, sheet)
		}
	}
	if len(unjudged) == 0 || (bestFit >= fitPossible && !wantsAll) {
		return best, notes, nil
	}
	if len(w.sheets) > 1 {
		return nil, nil, fileErrorf("%v. If that sheet is not needed, name what is with --sheet", unjudged[0])
	}
	return nil, nil, unjudged[0]
}

// sheetFit says how likely a sheet is to be the one wanted. Higher is likelier.
type sheetFit int

const (
	fitNone       sheetFit = iota // the sheet is empty
	fitNotEmpty                   // it holds something
	fitTable                      // it holds a table of several columns
	fitPossible                   // it has a header that [Options.MayBeHeader] accepts
	fitRecognized                 // it has a header that [Options.IsHeader] accepts
	fitNamed                      // it holds a table, and is named after [Options.Subject]
)

// fit judges a sheet by its first rows.
func (l *layout) fit() sheetFit {
	switch {
	case l.isEmpty():
		return fitNone
	case l.recognition == recognized:
		return fitRecognized
	case l.recognition == possiblyRecognized:
		return fitPossible
	case l.regularRows > 0:
		return fitTable
	}
	return fitNotEmpty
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
