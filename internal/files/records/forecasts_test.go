package records_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
)

// describeForecasts writes each forecast as its first day and its quantity.
func describeForecasts(set *records.Set) string {
	var texts []string
	for _, f := range set.Forecasts {
		texts = append(texts, fmt.Sprintf("%s %.4g", f.Period.UTC().Format("01-02"), f.Quantity))
	}
	return strings.Join(texts, "; ")
}

func TestForecastsInLongerPeriodsAreSpread(t *testing.T) {
	by := func(unit engine.Unit, rows string) input {
		return input{forecast: "Week Ending,forecast\n" + rows, opts: records.Options{Unit: unit}}
	}
	const february = "02-01 4; 02-05 7; 02-12 7; 02-19 7; 02-26 4"
	checkReadings(t, describeForecasts, map[string]reading{
		"a month by its name": {in: by(engine.Week, "Feb-24,29\n"), want: february, notes: []string{"by the month"}},
		"months by their last days": {
			in:    by(engine.Week, "2024-02-29,29\n2024-03-31,31\n"),
			want:  february + "; 03-01 3; 03-04 7; 03-11 7; 03-18 7; 03-25 7",
			notes: []string{"by the month"},
		},
		"one month by its first day": {
			in: by(engine.Week, "2024-02-01,29\n"), want: february, notes: []string{"by the month"},
		},
		"a quarter": {
			in:    by(engine.Month, "Q1 2024,91\n"),
			want:  "01-01 31; 02-01 29; 03-01 31",
			notes: []string{"by the quarter"},
		},
		"weeks by their last days": {
			in: by(engine.Day, "2024-03-10,7\n2024-03-17,14\n"),
			want: "03-04 1; 03-05 1; 03-06 1; 03-07 1; 03-08 1; 03-09 1; 03-10 1; " +
				"03-11 2; 03-12 2; 03-13 2; 03-14 2; 03-15 2; 03-16 2; 03-17 2",
			notes: []string{"by the week"},
		},
		"months by their first working days": {
			in: by(engine.Week, "2024-02-01,29\n2024-03-01,0\n2024-04-02,0\n"),
			want: february + "; 03-01 0; 03-04 0; 03-11 0; 03-18 0; 03-25 0; " +
				"04-01 0; 04-08 0; 04-15 0; 04-22 0; 04-29 0",
			notes: []string{"by the month"},
		},
		"weeks stay weeks": {in: by(engine.Week, "2024-01-01,5\n2024-01-08,6\n"), want: "01-01 5; 01-08 6"},
		"two months a quarter apart stay months": {
			in: by(engine.Month, "2024-01-01,5\n2024-04-01,6\n"), want: "01-01 5; 04-01 6",
		},
	})
}

func TestAlternativesAreNeverSummedUnasked(t *testing.T) {
	const scenarios = "Szenario;Monat;Menge\nA;2024-03;10\nB;2024-03;20\n"
	checkReadings(t, describeForecasts, map[string]reading{
		"by the header": {in: input{forecast: scenarios}, question: `as in --where "Szenario=B"`},
		"by the cells": {
			in:       input{forecast: "Row,2024-03\nBudget,10\nForecast,20\nActuals,5\n"},
			question: `as in --where "Row=Forecast"`,
		},
		"under no header": {
			in:       input{forecast: ",2024-03,2024-04\nForecast,10,10\nClosing stock,20,20\n"},
			question: `as in --where "1=Forecast"`,
		},
		"products that have one version each": {
			in:    input{forecast: "Product,Version,period,quantity\npump,V1,2024-03,7\nvalve,V2,2024-03,9\n"},
			want:  "03-01 16",
			notes: []string{"added up"},
		},
		"a mistyped period is noted": {
			in:    input{forecast: "Item,Jan-24,Fbe-24,Mar-24,Total\npump,1,2,3,6\n"},
			want:  "01-01 1; 03-01 3",
			notes: []string{`the numbers under "Fbe-24" are not read`, "wide table"},
		},
		"one is chosen": {in: input{forecast: scenarios, where: []string{"Szenario=A"}}, want: "03-01 10"},
		"both are chosen": {
			in:    input{forecast: scenarios, where: []string{"Szenario=A", "Szenario=B"}},
			want:  "03-01 30",
			notes: []string{"added up"},
		},
		"those for different periods do not meet": {
			in:   input{forecast: "Version,period,quantity\nActual,2024-02,7\nForecast,2024-03,9\n"},
			want: "02-01 7; 03-01 9",
		},
		"nor do dated versions": {
			in:   input{forecast: "Version,as_of,period,quantity\nv1,2024-01-05,2024-03,7\nv2,2024-02-05,2024-03,9\n"},
			want: "03-01 7; 03-01 9",
		},
		"revisions of an order line": {
			in:       input{orders: "order_id,line,Version,date,qty\nA,1,1,2024-03-04,5\nA,1,2,2024-03-09,6\n"},
			question: `Column "Version" has "1", "2"`,
		},
		"two orders of one day are just two orders": {
			in: input{orders: "Version,date,qty\nv1,2024-03-04,5\nv2,2024-03-04,6\n"},
		},
	})
}
