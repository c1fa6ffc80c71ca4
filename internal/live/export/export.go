// Package export writes a plan's results as CSV, or as a formatted Excel workbook.
//
// [Prepare] reads a plan and builds a [Table] for each result that is asked for. A
// table does not depend on the file format: [Table.WriteCSV] writes one, and
// [WriteWorkbook] writes several as the sheets of one file.
package export

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

// Names returns the names of the tables that can be exported.
func Names() []string { return []string{"ledger", "waterfall", "orders", "proposals"} }

// Everything is the name that selects all the tables. Only a workbook can hold them.
const Everything = "all"

// The media types of the formats.
const (
	CSV      = "text/csv"
	Workbook = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
)

// File is an export whose data has been read, and which is ready to be written.
type File struct {
	ContentType string
	Write       func(io.Writer) error
}

// Prepare reads one of a plan's tables, or [Everything], to be written in a format:
// csv or xlsx. It returns a [fault.Invalid] error for an unknown name or format, and
// for Everything as CSV. Other errors come from reading the plan.
//
// A workbook that has the ledger also gets a sheet that summarizes it.
// The tables are read one after another, so a period may close between two of them.
func Prepare(ctx context.Context, plan *twin.Plan, name, format string) (*File, error) {
	if err := checkChoice(name, format); err != nil {
		return nil, err
	}
	names := []string{name}
	if name == Everything {
		names = namesOf(ctx, plan)
	}
	var tables []*Table
	for _, name := range names {
		read, err := readTables(ctx, plan, name)
		if err != nil {
			return nil, err
		}
		tables = append(tables, read...)
	}

	if format == "csv" {
		return &File{ContentType: CSV + "; charset=utf-8", Write: tables[0].WriteCSV}, nil
	}
	// The summary goes last, so that the other sheets keep their places.
	if slices.Contains(names, "ledger") {
		state, err := plan.State(ctx)
		if err != nil {
			return nil, err
		}
		tables = append(tables, summaryTable(&state.Model.Plan, state.Rows))
	}
	write := func(w io.Writer) error { return WriteWorkbook(w, tables...) }
	return &File{ContentType: Workbook, Write: write}, nil
}

func checkChoice(name, format string) error {
	choices := strings.Join(Names(), ", ")
	switch {
	case format != "csv" && format != "xlsx":
		return fault.Invalid.Errorf("the format must be csv or xlsx, not %.20q", format)
	case name == Everything && format == "csv":
		return fault.Invalid.Errorf("a CSV file holds one table; choose one of %s", choices)
	case name != Everything && !slices.Contains(Names(), name):
		return fault.Invalid.Errorf("there is no table %.40q; choose one of %s, or %s for a workbook",
			name, choices, Everything)
	}
	return nil
}

// namesOf returns the names of the tables that a plan has. A plan that another system
// makes has only versions, and so only a waterfall.
func namesOf(ctx context.Context, plan *twin.Plan) []string {
	// If this fails, reading the tables will report the error.
	outside, _ := plan.Outside(ctx)
	if outside != nil {
		return []string{"waterfall"}
	}
	return Names()
}

// readTables returns the table of a name, followed by any that only a workbook adds.
func readTables(ctx context.Context, plan *twin.Plan, name string) ([]*Table, error) {
	if name == "waterfall" {
		versions, err := plan.Versions(ctx)
		if err != nil {
			return nil, err
		}
		return []*Table{waterfallTable(versions), waterfallGrid(versions)}, nil
	}

	state, err := plan.State(ctx)
	if err != nil {
		return nil, err
	}
	switch name {
	case "ledger":
		table := ledgerTable(state.Rows)
		table.Note = moneyNote(&state.Model.Plan, state.Rows)
		return []*Table{table}, nil
	case "proposals":
		return []*Table{proposalsTable(state.Proposals())}, nil
	default: // orders
		fates, err := plan.Fates(ctx, state)
		if err != nil {
			return nil, err
		}
		return []*Table{ordersTable(fates)}, nil
	}
}
