package records

import (
	"fmt"
	"slices"
	"strings"
)

// Column says under which header a field is found. It is a parsed --column flag.
type Column struct {
	// File is orders, forecast, purchases or versions. If it is empty, the Column
	// applies to each file that has both the field and the header.
	File  string
	Field string
	// Header may be in any case, or a column's number (numbered.go). An empty one keeps
	// an optional field from being read. For the field "join", see [Column.joinColumns].
	Header string
}

// ParseColumn reads the value of a --column flag: FIELD=HEADER, or
// FILE.FIELD=HEADER. It returns an error for any other form, and for a file or a
// field that does not exist.
func ParseColumn(flag string) (Column, error) {
	name, header, found := strings.Cut(flag, "=")
	c := Column{Field: strings.ToLower(strings.TrimSpace(name)), Header: strings.TrimSpace(header)}
	if c.Field == "" || !found {
		return Column{}, fmt.Errorf(`--column %q is not FIELD=HEADER; write it like --column "date=Order Date"`, flag)
	}
	if file, field, found := strings.Cut(c.Field, "."); found {
		c.File = file
		c.Field = field
	}
	if err := c.checkFieldExists(); err != nil {
		return Column{}, err
	}
	return c, nil
}

// String returns the flag as a user types it.
func (c Column) String() string {
	name := c.Field
	if c.File != anyFile {
		name = c.File + "." + name
	}
	return fmt.Sprintf("--column %q", name+"="+c.Header)
}

// isForFile reports whether the flag names a kind of file, or names no file.
func (c Column) isForFile(k *kind) bool { return c.File == anyFile || c.File == k.name }

// appliesTo reports whether the flag is for a kind of file that has its field.
func (c Column) appliesTo(k *kind) bool {
	return c.isForFile(k) && slices.Contains(k.allFields(), c.Field)
}

// checkFieldExists refuses a flag that applies to no kind of file. Its error lists
// what the flag could name.
func (c Column) checkFieldExists() error {
	isJoinKey := c.Field == joinName && slices.ContainsFunc(kinds, c.isForFile)
	if isJoinKey || slices.ContainsFunc(kinds, c.appliesTo) {
		return nil
	}
	var choices []string
	for _, k := range kinds {
		if c.isForFile(k) {
			choices = append(choices, fmt.Sprintf("of %s: %s", k.name, strings.Join(k.allFields(), ", ")))
		}
	}
	if len(choices) == 0 {
		return fmt.Errorf("%s: there is no file %q; use orders, forecast, purchases or versions", c, c.File)
	}
	return fmt.Errorf("%s: there is no field %q; use a field %s", c, c.Field, strings.Join(choices, "; or "))
}

// checkColumnsApply refuses a flag that would have no effect, because none of the
// files has both its field and its header.
func checkColumnsApply(sources, joins []*source, flags []Column) error {
	for _, flag := range flags {
		if err := flag.checkFieldExists(); err != nil {
			return err
		}
		if flag.Field == joinName {
			continue
		}
		var withField []*source
		for _, s := range sources {
			if flag.appliesTo(s.kind) {
				withField = append(withField, s)
			}
		}
		// A flag that turns a field off needs no header.
		lacksHeader := flag.Header != "" && !anyHasHeader(slices.Concat(withField, joins), flag.Header)
		if len(withField) == 0 || lacksHeader {
			return noSuchHeaderError(withField, flag, flag.Header)
		}
	}
	return nil
}

// hasFlagFor reports whether a --column gives a field's column, or turns the field off.
func (s *source) hasFlagFor(field string) bool {
	return slices.ContainsFunc(s.opts.Columns, func(c Column) bool { return c.Field == field && c.appliesTo(s.kind) })
}
