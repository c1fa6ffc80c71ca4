package records

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/files/table"
)

// A file's sheets, and the files of one kind, are the parts of one table. Each part is a
// source of its own until it has a row for each record. The parts are then put together.

// findParts returns a source for each table in some files. The same file given twice
// counts once.
func findParts(k *kind, files []File, opts *Options, read func(File) ([]*table.Table, error)) ([]*source, error) {
	var parts []*source
	for i, file := range files {
		same := slices.IndexFunc(files[:i], file.hasSameContent)
		if same >= 0 {
			parts[0].tally.addNote(fmt.Sprintf("%s is the same as %s, and is read once", file.Name, files[same].Name))
			continue
		}
		unread := source{name: file.Name, size: len(file.Data), kind: k, opts: opts}
		tables, err := read(file)
		if err != nil {
			return nil, unread.withPlace(err)
		}
		for _, t := range tables {
			part := unread
			part.table = t
			part.tally.notes = t.Notes
			parts = append(parts, &part)
		}
	}
	return parts, nil
}

func (f File) hasSameContent(other File) bool { return bytes.Equal(f.Data, other.Data) }

// combine returns one source with the rows of all the parts.
func combine(parts []*source) (*source, error) {
	first := parts[0]
	if len(parts) == 1 {
		return first, nil
	}
	whole := *first
	whole.parts, whole.size = parts, 0
	whole.tally, whole.outlineNotes = tally{}, nil
	var tables []*table.Table
	var names, files, sheets []string
	for _, part := range parts {
		if err := part.checkSameLayout(first); err != nil {
			return nil, err
		}
		whole.size += part.size
		tables = append(tables, part.table)
		names = append(names, part.place())
		files = append(files, part.name)
		sheets = append(sheets, part.table.Sheet)
	}
	files = slices.Compact(files)
	whole.name = strings.Join(files, ", ")

	var err error
	whole.table, err = table.Concat(tables, names)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", whole.name, err)
	}
	if len(files) == 1 {
		whole.table.Sheet = strings.Join(sheets, ", ")
	}
	whole.tally.parts = whole.table.Parts
	whole.tally.addNote(fmt.Sprintf("%d files or sheets are read as one table", len(parts)))
	return &whole, nil
}

// checkSameLayout refuses a part whose headers are not those of the first.
func (s *source) checkSameLayout(first *source) error {
	var differences []string
	if lacking := headersOnlyIn(first, s); len(lacking) > 0 {
		differences = append(differences, "lacks "+table.List(lacking))
	}
	if further := headersOnlyIn(s, first); len(further) > 0 {
		differences = append(differences, "also has "+table.List(further))
	}
	if len(differences) == 0 {
		return nil
	}
	return s.headerErrorf("this cannot be read as one table with %s, as it %s; export both with the same columns, "+
		"or use --join if one has the orders and the other their lines",
		first.place(), strings.Join(differences, " and "))
}

// headersOnlyIn returns the headers that one source has more often than another. Totals,
// such as a year's, are never read, and do not count.
func headersOnlyIn(s, other *source) []string {
	var headers []string
	for _, header := range s.table.Header {
		if header != "" && len(s.table.Find(header)) > len(other.table.Find(header)) && !mentionsTotal(header) {
			headers = append(headers, header)
		}
	}
	return headers
}

// allNotes returns the notes on the whole source, after those on its parts. A note that
// not every part has says which part it is about.
func (s *source) allNotes() []string {
	var notes []string
	for _, part := range s.parts {
		for _, note := range part.allNotes() {
			lacksNote := func(other *source) bool { return !slices.Contains(other.allNotes(), note) }
			if slices.ContainsFunc(s.parts, lacksNote) {
				note = "in " + part.place() + ": " + note
			}
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	return slices.Concat(notes, s.outlineNotes, s.tally.notes)
}
