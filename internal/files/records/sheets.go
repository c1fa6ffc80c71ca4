package records

import (
	"fmt"
	"slices"
	"strings"
)

// anyFile is the File of a [Column] or a [Sheet] whose flag names no file.
const anyFile = ""

// Sheet names a sheet of a workbook that is to be read. Several for one file are read as
// one table, and so are all that fit if the name is "*".
type Sheet struct {
	// File is orders, forecast, purchases, versions or join. If it is empty, the sheet is
	// read from every workbook that has no Sheet of its own, and is not for a join.
	File string
	Name string
}

// parseSheet reads the value of a --sheet flag: NAME, or FILE=NAME. If what stands
// before an equals sign is no file, the sign is part of the sheet's name.
func parseSheet(flag string) Sheet {
	file, name, found := strings.Cut(flag, "=")
	file = strings.ToLower(strings.TrimSpace(file))
	isKind := slices.ContainsFunc(kinds, func(k *kind) bool { return k.name == file })
	if found && (isKind || file == joinName) {
		return Sheet{File: file, Name: strings.TrimSpace(name)}
	}
	return Sheet{File: anyFile, Name: strings.TrimSpace(flag)}
}

// sheetsFor returns the names of the sheets that are given for a kind of file, or else
// for any file.
func (o *Options) sheetsFor(k *kind) []string {
	if names := o.sheetsNamedFor(k.name); names != nil {
		return names
	}
	return o.sheetsNamedFor(anyFile)
}

// sheetsNamedFor returns the names of the sheets whose flags name a file.
func (o *Options) sheetsNamedFor(file string) []string {
	var names []string
	for _, sheet := range o.Sheets {
		if sheet.File == file {
			names = append(names, sheet.Name)
		}
	}
	return names
}

// parseSheets reads the values of the --sheet flags.
func parseSheets(flags []string) ([]Sheet, error) {
	var sheets []Sheet
	for _, flag := range flags {
		if sheet := parseSheet(flag); sheet.Name != "" {
			sheets = append(sheets, sheet)
		} else if sheet.File != anyFile {
			return nil, fmt.Errorf(`--sheet %q names no sheet; write it like --sheet "%s=Sheet1"`, flag, sheet.File)
		}
	}
	return sheets, nil
}
