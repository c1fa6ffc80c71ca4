package importer

import (
	"maps"
	"slices"

	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/records"
)

// ReadVersions returns a file's versions, oldest first. Rows for the same version and
// period add up, as those of several products would. Every error is [fault.Invalid].
func ReadVersions(file *records.File, options records.Options) ([]nervousness.Version, *records.Report, error) {
	set, err := records.Read(records.Files{Versions: []records.File{*file}}, options)
	if err != nil {
		return nil, nil, fault.Invalid.Wrap(err)
	}
	versions, err := groupIntoVersions(file.Name, set.Versions)
	if err == nil && len(versions) == 0 {
		err = fault.Invalid.Errorf("%s: no row is usable", file.Name)
	}
	return versions, &set.Reports[0], err
}

// groupIntoVersions turns the rows of the named file into versions, oldest first.
func groupIntoVersions(file string, rows []records.Planned) ([]nervousness.Version, error) {
	scale, err := detectScale(file, rows)
	if err != nil {
		return nil, err
	}

	var names []string
	quantities := map[string]map[string]float64{} // by version, then by period
	for _, row := range rows {
		if quantities[row.Version] == nil {
			names = append(names, row.Version)
			quantities[row.Version] = map[string]float64{}
		}
		quantities[row.Version][row.Period] += row.Quantity
	}
	nervousness.SortNames(names)

	versions := make([]nervousness.Version, len(names))
	for i, name := range names {
		versions[i], err = scale.NewVersion(name, quantities[name])
		if err != nil {
			return nil, fault.Invalid.Errorf("%s, version %q: %w", file, name, err)
		}
	}
	return versions, nil
}

// detectScale finds how the rows name their periods. Its error points to the first row
// whose period does not fit the others.
func detectScale(file string, rows []records.Planned) (nervousness.Scale, error) {
	firstRow := map[string]int{} // by period
	for _, row := range rows {
		if firstRow[row.Period] == 0 {
			firstRow[row.Period] = row.Row
		}
	}
	labels := slices.SortedFunc(maps.Keys(firstRow), func(a, b string) int { return firstRow[a] - firstRow[b] })
	scale := nervousness.Detect(labels)
	for _, label := range labels {
		if _, err := scale.Parse(label); err != nil {
			return scale, fault.Invalid.Errorf("%s, line %d: period: %w", file, firstRow[label], err)
		}
	}
	return scale, nil
}
