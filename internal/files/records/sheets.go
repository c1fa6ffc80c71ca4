package records

import (
	"fmt"
	"slices"
	"strings"
)

// anyFile is the File of a [Column] or a [Sheet] whose flag names no file.
const anyFile = ""

// Sheet names the sheet of a workbook that is to be read.
type Sheet struct {
	// File is orders, forecast, purchases or versions. If it is empty, the sheet is
	// read from every workbook that has no Sheet of its own.
	File string
	Name string
}

// parseSheet reads the value of a --sheet flag: NAME, or FILE=NAME. If what stands
// before an equals sign is no file, the sign is part of the sheet's name.
func parseSheet(flag string) Sheet {
	file, name, found := strings.Cut(flag, "=")
	file = strings.ToLower(strings.TrimSpace(file))
	namesFile := found && slices.ContainsFunc(kinds, func(k *kind) bool { return k.name == file })
	if namesFile {
		return Sheet{File: file, Name: strings.TrimSpace(name)}
	}
	return Sheet{File: anyFile, Name: strings.TrimSpace(flag)}
}

// conflictsWith reports whether two flags name different sheets for the same file.
func (s Sheet) conflictsWith(other Sheet) bool { return s.File == other.File && s.Name != other.Name }

// sheetFor returns the name of the sheet that is given for a kind of file, or else
// for any file. It returns "" if there is neither.
func (o *Options) sheetFor(k *kind) string {
	for _, file := range []string{k.name, anyFile} {
		for _, sheet := range o.Sheets {
			if sheet.File == file {
				return sheet.Name
			}
		}
	}
	return ""
}

// parseSheets reads the values of the --sheet flags.
func parseSheets(flags []string) ([]Sheet, error) {
	var sheets []Sheet
	for _, flag := range flags {
		sheet := parseSheet(flag)
		if slices.ContainsFunc(sheets, sheet.conflictsWith) {
			return nil, fmt.Errorf(
				"--sheet %q is a second sheet for one file; join the sheets first, or import one after the other", flag)
		}
		sheets = append(sheets, sheet)
	}
	return sheets, nil
}
