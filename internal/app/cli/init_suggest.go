package cli

import (
	"strings"

	"github.com/spf13/pflag"

	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/files/records"
)

// suggest returns the line that runs a command on the files and a plan file. It
// takes one product's rows, or all rows if product is empty.
func (f *initFlags) suggest(command, planFile, product string) string {
	if product == "" {
		return commandLine(command, planFile, f.fileArgs(""))
	}
	// Two filters on one column keep the rows of both. So the product's filter
	// must replace any that the user gave for that column.
	args := append(f.fileArgs(f.splitBy), "--where", f.splitBy+"="+product)
	return commandLine(command, planFile, args)
}

// suggestImport returns the command line that sends the files to a server, with
// the plans in a folder.
func (f *initFlags) suggestImport(folder string) string {
	args := append(f.fileArgs(""), "--split-by", f.splitBy)
	return commandLine("import", folder, args)
}

// fileArgs returns the file flags that the user gave, as arguments for another
// command. It leaves out any --where on the column that is named unfiltered.
func (f *initFlags) fileArgs(unfiltered string) []string {
	var args []string
	f.fileFlagSet.VisitAll(func(flag *pflag.Flag) {
		if flag.Value.String() == flag.DefValue {
			return
		}
		isSwitch := flag.NoOptDefVal != ""
		if isSwitch {
			args = append(args, "--"+flag.Name)
			return
		}
		for _, value := range flagValues(flag) {
			if flag.Name == "where" && filtersColumn(value, unfiltered) {
				continue
			}
			args = append(args, "--"+flag.Name, value)
		}
	})
	return args
}

// flagValues returns every value of a repeatable flag, or the one value of any other.
func flagValues(flag *pflag.Flag) []string {
	switch list := flag.Value.(type) {
	case *pathList:
		return *list
	case pflag.SliceValue:
		return list.GetSlice()
	default:
		return []string{flag.Value.String()}
	}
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
		words[i] = report.ShellQuote(words[i])
	}
	return strings.Join(words, " ")
}
