package cli

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/records"
)

// suggest returns the line that runs a command on the files and a plan file.
func (f *initFlags) suggest(command, planFile string) string {
	return commandLine(command, planFile, f.fileArgs())
}

// suggestImport returns the command line that sends the files to a server, with
// the plans in a folder.
func (f *initFlags) suggestImport(folder string) string {
	args := f.fileArgs()
	// Each plan remembers its own product, and none of them which products were chosen.
	for _, where := range f.reading.Where {
		if filtersColumn(where, f.splitBy) {
			args = append(args, "--where", where)
		}
	}
	return commandLine("import", folder, args)
}

// rememberedFlags are the file flags that a plan file holds.
var rememberedFlags = []string{"column", "where", "status", "unit", "sheet", "date-order", "decimal", "encoding"}

// fileArgs returns the file flags that the user gave and that no plan remembers, as
// arguments for another command.
func (f *initFlags) fileArgs() []string {
	var args []string
	f.fileFlagSet.VisitAll(func(flag *pflag.Flag) {
		if flag.Value.String() == flag.DefValue || slices.Contains(rememberedFlags, flag.Name) {
			return
		}
		paths, namesFiles := flag.Value.(*pathList)
		if !namesFiles {
			args = append(args, "--"+flag.Name) // all the others are switches
			return
		}
		for _, path := range *paths {
			args = append(args, "--"+flag.Name, path)
		}
	})
	// A file to join is not remembered, and so neither is its sheet.
	for _, sheet := range f.reading.Sheets {
		if file, _, found := strings.Cut(sheet, "="); found && strings.EqualFold(strings.TrimSpace(file), "join") {
			args = append(args, "--sheet", sheet)
		}
	}
	return args
}

// filtersColumn reports whether a value of --where is about the column with this header.
func filtersColumn(where, header string) bool {
	filter, _ := records.ParseFilter(where) // It is valid, since the files were read with it.
	return strings.EqualFold(filter.Header, header)
}

// commandLine returns a timefence command that can be pasted into a shell.
func commandLine(command, plan string, args []string) string {
	words := append([]string{"timefence", command, "--plan", plan}, args...)
	for i := range words {
		words[i] = format.ShellQuote(words[i])
	}
	return strings.Join(words, " ")
}
