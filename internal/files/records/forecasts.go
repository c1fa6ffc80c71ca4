package records

import (
	"fmt"
	"hash/maphash"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/table"
)

// Forecast is the quantity expected in one period.
type Forecast struct {
	// Row is the line in the file. If several rows were added up, it is the first.
	Row int
	// Group is the row's value under [Options.SplitBy], if that is set.
	Group string
	// Period is a day in the period.
	Period   engine.Date
	Quantity float64
	// AsOf is when the forecast was made. It is zero for a forecast that is known
	// from the start.
	AsOf time.Time
}

// forecastRow is a forecast as one row gives it, before rows are combined.
type forecastRow struct {
	Forecast
	// subject is a hash of the row's other cells, such as its product or region.
	// Rows with the same subject forecast the same thing.
	subject uint64
	// unit is the length of the period that the row names. For a date, it is a day.
	unit engine.Unit
}

func (s *source) readForecasts(set *Set) error {
	subjectColumns := slices.Concat(s.unclaimedColumns(), s.unheadedLabels())
	var rows []forecastRow
	err := s.collectLeniently(func() (err error) {
		rows, err = s.collectForecasts(subjectColumns)
		return err
	})
	if err != nil {
		return err
	}

	rows = dropReplaced(rows, &s.tally)
	sums := sumSubjects(rows)
	s.noteUnreadColumns()
	if len(sums) < len(rows) {
		s.tally.addNote(fmt.Sprintf(
			"rows for the same period are added up, as they differ under %s; pick some with --where",
			table.List(s.headersOf(subjectColumns))))
	}
	set.Forecasts = s.spreadForecasts(sums)
	return nil
}

func (s *source) collectForecasts(subjectColumns []int) ([]forecastRow, error) {
	var (
		period   = s.fields["period"]
		quantity = s.fields["quantity"]
		asOf     = s.fields["as_of"]
		units    = s.newUnitReader()
	)
	s.onAccept = func(r *rowReader) { units.count(r, r.mainQuantity) }
	var hash maphash.Hash
	rows, err := collect(s, func(r *rowReader, f *forecastRow) {
		f.Row = r.Line
		f.Group = r.name(s.group)
		moment := r.moment(period)
		f.Period = moment.Day
		f.unit = moment.Unit()
		units.read(r)
		f.Quantity = r.quantity(quantity)
		f.AsOf = r.moment(asOf).Time
		f.subject = hashCells(&hash, r.Cells, subjectColumns)
		r.coversPeriod = true
	})
	if err != nil {
		return nil, err
	}
	return rows, units.finish()
}

// hashCells returns a hash of the cells in some columns. Only the results of one
// Hash can be compared, because each has a seed of its own.
func hashCells(hash *maphash.Hash, cells []string, columns []int) uint64 {
	hash.Reset()
	for _, column := range columns {
		hash.WriteString(cells[column])
		hash.WriteByte(0) // keeps "ab", "c" apart from "a", "bc"
	}
	return hash.Sum64()
}

// forecastKey identifies a forecast. A [Set] has at most one for each key.
type forecastKey struct {
	group  string
	period engine.Date
	asOf   int64 // in Unix seconds
}

func (f *Forecast) key() forecastKey {
	return forecastKey{group: f.Group, period: f.Period, asOf: f.AsOf.Unix()}
}

// dropReplaced keeps only the last of the rows that have the same key and subject,
// and counts the others as skipped. It reuses the memory of rows.
func dropReplaced(rows []forecastRow, t *tally) []forecastRow {
	type rowKey struct {
		forecastKey
		subject uint64
	}
	lastIndex := make(map[rowKey]int, len(rows))
	for i, row := range rows {
		lastIndex[rowKey{row.key(), row.subject}] = i
	}
	kept := rows[:0]
	for i, row := range rows {
		if lastIndex[rowKey{row.key(), row.subject}] == i {
			kept = append(kept, row)
		} else {
			t.skipUsed(row.Row, reasonReplaced)
		}
	}
	return kept
}

// sumSubjects returns one forecast for each key. Rows that share a key forecast
// different things, such as two products, and so are added up.
func sumSubjects(rows []forecastRow) []forecastRow {
	var forecasts []forecastRow
	indexOf := map[forecastKey]int{}
	for _, row := range rows {
		key := row.key()
		if i, seen := indexOf[key]; seen {
			forecasts[i].Quantity += row.Quantity
			continue
		}
		indexOf[key] = len(forecasts)
		forecasts = append(forecasts, row)
	}
	return forecasts
}
