package records

import (
	"fmt"
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/table"
)

// Column says under which header a field is found.
type Column struct {
	// File is orders, forecast or purchases. Where it is empty, the column holds
	// for each file that has both the field and the header.
	File          string
	Field, Header string
}

// ParseColumn reads the value of a --column flag: FIELD=HEADER, or
// FILE.FIELD=HEADER.
func ParseColumn(flag string) (Column, error) {
	name, header, _ := strings.Cut(flag, "=")
	c := Column{Field: strings.ToLower(strings.TrimSpace(name)), Header: strings.TrimSpace(header)}
	if c.Field == "" || c.Header == "" {
		return Column{}, fmt.Errorf(`--column %q is not FIELD=HEADER; write it like --column "date=Order Date"`, flag)
	}
	if file, field, found := strings.Cut(c.Field, "."); found {
		c.File, c.Field = file, field
	}
	if err := c.check(); err != nil {
		return Column{}, err
	}
	return c, nil
}

// String returns the flag as a user types it.
func (c Column) String() string {
	name := c.Field
	if c.File != "" {
		name = c.File + "." + name
	}
	return fmt.Sprintf("--column %q", name+"="+c.Header)
}

func (c Column) fits(k kind) bool {
	return (c.File == "" || c.File == k.name) && slices.Contains(k.fields(), c.Field)
}

func (c Column) check() error {
	if slices.ContainsFunc(kinds, c.fits) {
		return nil
	}
	var known []string
	for _, k := range kinds {
		if c.File == "" || c.File == k.name {
			known = append(known, fmt.Sprintf("of %s: %s", k.name, strings.Join(k.fields(), ", ")))
		}
	}
	if known == nil {
		return fmt.Errorf("%s: there is no file %q; use orders, forecast or purchases", c, c.File)
	}
	return fmt.Errorf("%s: there is no field %q; use a field %s", c, c.Field, strings.Join(known, "; or "))
}

func checkColumnsApply(sources []*source, columns []Column) error {
	for _, c := range columns {
		if err := c.check(); err != nil {
			return err
		}
		fitting := slices.DeleteFunc(slices.Clone(sources), func(s *source) bool { return !c.fits(s.kind) })
		if !slices.ContainsFunc(fitting, func(s *source) bool { return s.has(c.Header) }) {
			return noSuchHeader(fitting, c, c.Header)
		}
	}
	return nil
}

// bindFields finds the column of each field.
func (s *source) bindFields() error {
	s.fields = map[string]*field{}
	var missing, flags []string
	for _, name := range s.kind.fields() {
		header, err := s.headerOf(name)
		if err != nil {
			return err
		}
		column, err := s.column(header)
		if err != nil {
			return err
		}
		required := slices.Contains(s.kind.required, name)
		if column >= 0 {
			s.fields[name] = &field{
				header: s.table.Header[column], column: column, required: required,
				dates: s.table.Dates(column, s.opts.Location), numbers: s.table.Numbers(column),
			}
		} else if required {
			missing = append(missing, name)
			flags = append(flags, Column{Field: name, Header: "HEADER"}.String())
		}
	}
	if missing != nil {
		return s.headerError("there is no column for %s; add %s, where HEADER is one of %s",
			strings.Join(missing, " or "), strings.Join(flags, " "), list(s.table.Header))
	}
	return nil
}

// headerOf returns a field's header: the one given for this file, else one
// given for any file, else the field's own name.
func (s *source) headerOf(name string) (string, error) {
	for _, file := range []string{s.kind.name, ""} {
		var chosen Column
		for _, c := range s.opts.Columns {
			if c.File != file || c.Field != name || !s.has(c.Header) {
				continue
			}
			if chosen.Header != "" && !strings.EqualFold(chosen.Header, c.Header) {
				return "", s.headerError("both %s and %s apply; keep one, or name the file, as in %s",
					chosen, c, Column{s.kind.name, name, c.Header})
			}
			chosen = c
		}
		if chosen.Header != "" {
			return chosen.Header, nil
		}
	}
	return name, nil
}

// longestList bounds the headers or values that one message shows.
const longestList = 40

func list(values []string) string {
	var quoted []string
	for _, value := range values[:min(len(values), longestList)] {
		quoted = append(quoted, table.Quote(value))
	}
	text := strings.Join(quoted, ", ")
	if len(values) > longestList {
		text += " and more"
	}
	return text
}
