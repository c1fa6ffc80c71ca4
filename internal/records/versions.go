package records

import (
	"fmt"

	"github.com/timefence/timefence/internal/table"
)

// Planned is one period's quantity in one version of a plan.
type Planned struct {
	// Row is the line in the file.
	Row int
	// Version and Period are as the file writes them, but a date is always ISO.
	Version, Period string
	Quantity        float64
}

var versionsKind = kind{"versions", []string{"version", "period", "quantity"}, nil, readVersions}

func readVersions(s *source, set *Set) (err error) {
	version, period, quantity := s.fields["version"], s.fields["period"], s.fields["quantity"]

	set.Versions, err = collect(s, func(r *row) Planned {
		return Planned{Row: r.Line, Version: r.label(version), Period: r.label(period), Quantity: r.quantity(quantity)}
	})
	if err == nil && s.tally.Rows == 0 {
		return s.headerError("the file has a header but no rows; export it again with the versions")
	}
	return err
}

// label reads a name, and writes it as an ISO date if it is a day without a time.
func (r *row) label(f *field) string {
	name := r.name(f)
	if r.fault != nil {
		return ""
	}
	switch instant, day, err := f.dates.Parse(name); {
	case isFatal(err):
		r.fail(f, fmt.Errorf("%s: %w", table.Quote(name), err))
	case err == nil && instant.Equal(day.In(r.opts.Location)) && len(name) > len("2024-03"):
		return day.String()
	}
	return name
}
