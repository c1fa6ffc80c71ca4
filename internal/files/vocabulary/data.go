package vocabulary

import (
	"embed"
	"io/fs"
	"strings"
)

// dataFiles are the lists of words. data/README.txt describes their form.
//
//go:embed data
var dataFiles embed.FS

// entry is a line of a data file, such as "quantity: qty, menge", with the indented
// lines that continue it.
type entry struct {
	// sections are the names in the last heading above the line, as in "[orders, purchases]".
	sections []string
	key      string
	values   []string
}

// readEntries returns the entries of the data files whose names match a pattern. The
// files are part of the program, so a fault in one is a panic, which any test meets.
func readEntries(pattern string) []entry {
	names, err := fs.Glob(dataFiles, "data/"+pattern)
	if err != nil || len(names) == 0 {
		panic("vocabulary: no data file matches " + pattern)
	}
	var entries []entry
	for _, name := range names {
		text, err := dataFiles.ReadFile(name)
		if err != nil {
			panic(err)
		}
		entries = append(entries, parseEntries(name, string(text))...)
	}
	return entries
}

func parseEntries(name, text string) []entry {
	var entries []entry
	var sections []string
	for line := range strings.Lines(text) {
		trimmed := strings.TrimSpace(line)
		key, values, hasKey := strings.Cut(trimmed, ":")
		switch {
		case trimmed == "" || trimmed[0] == '#':
		case trimmed[0] == '[':
			sections = splitList(strings.Trim(trimmed, "[]"))
		case line[0] == ' ' && len(entries) > 0:
			last := &entries[len(entries)-1]
			last.values = append(last.values, splitList(trimmed)...)
		case hasKey:
			entries = append(entries, entry{sections: sections, key: key, values: splitList(values)})
		default:
			panic("vocabulary: " + name + " has a line without a colon: " + trimmed)
		}
	}
	return entries
}

// splitList splits a text at its commas, and leaves out empty items.
func splitList(text string) []string {
	var items []string
	for item := range strings.SplitSeq(text, ",") {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}
