package records_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/files/records"
)

// shapeCase is some files, the flags to read them with, and what must come of it.
type shapeCase struct {
	// Each text is a file's content. The files are called o1, o2, f1, j1 and so on.
	orders, forecast, purchases, versions, joins []string
	flags                                        records.Flags
	splitBy                                      string

	// want describes the records, and account the first file's rows, if it is set. note is
	// part of one of its notes. If err is set, it is part of the error instead.
	want, account, note, err string
}

func texts(contents ...string) []string { return contents }

func (c shapeCase) read() (*records.Set, error) {
	named := func(letter string, contents []string) (files []records.File) {
		for i, content := range contents {
			files = append(files, records.File{Name: fmt.Sprint(letter, i+1), Data: []byte(content)})
		}
		return files
	}
	opts, err := c.flags.Options()
	if err != nil {
		return nil, err
	}
	opts.SplitBy = c.splitBy
	return records.Read(records.Files{
		Orders:    named("o", c.orders),
		Forecast:  named("f", c.forecast),
		Purchases: named("p", c.purchases),
		Versions:  named("v", c.versions),
		Joins:     named("j", c.joins),
	}, opts)
}

// describeAll writes the records of every kind.
func describeAll(set *records.Set) string {
	var all []string
	if orders := describeOrders(set); orders != "" {
		all = append(all, orders)
	}
	for _, f := range set.Forecasts {
		all = append(all, strings.TrimSpace(fmt.Sprintln(f.Group, f.Period, f.Quantity)))
	}
	for _, p := range set.Purchases {
		all = append(all, strings.TrimSpace(fmt.Sprintln(p.ID, p.Supplier, p.Quantity)))
	}
	for _, p := range set.Versions {
		all = append(all, strings.TrimSpace(fmt.Sprintln(p.Version, p.Period, p.Quantity)))
	}
	return strings.Join(all, "; ")
}

func checkShapes(t *testing.T, cases map[string]shapeCase) {
	t.Helper()
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			set, err := c.read()
			if c.err != "" {
				wantError(t, err, c.err)
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			equal(t, "records", describeAll(set), c.want)
			checkCounted(t, set.Reports[0])
			if c.account != "" {
				equal(t, "account", accounts(set)[0], c.account)
			}
			if notes := strings.Join(set.Reports[0].Layout.Notes, "\n"); !strings.Contains(notes, c.note) {
				t.Errorf("the notes are %q, without %q", notes, c.note)
			}
		})
	}
}

// FuzzShapes reads two texts as the parts of one table, as lines and heads, and by lag.
func FuzzShapes(f *testing.F) {
	for _, cases := range []map[string]shapeCase{parentCases, groupCases, headerCases, lagCases, joinCases, partCases} {
		for _, c := range cases {
			files := slices.Concat(c.orders, c.forecast, c.purchases, c.versions, c.joins)
			f.Add(files[0], files[len(files)-1])
		}
	}
	f.Fuzz(func(t *testing.T, a, b string) {
		skip := records.Flags{SkipInvalid: true}
		for _, c := range []shapeCase{
			{orders: texts(a, b), flags: skip},
			{orders: texts(a), joins: texts(b), flags: skip},
			{forecast: texts(a, b), flags: skip},
			{purchases: texts(a), joins: texts(b), flags: skip},
			{versions: texts(a, b), flags: records.Flags{SkipInvalid: true, ByLag: true}},
			{orders: texts(a), flags: records.Flags{SkipInvalid: true, Columns: texts("date=1", "quantity=2")}},
		} {
			if set, err := c.read(); err == nil {
				checkCounted(t, set.Reports[0])
			}
		}
	})
}
