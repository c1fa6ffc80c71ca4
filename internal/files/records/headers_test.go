package records_test

import (
	"testing"

	"github.com/timefence/timefence/internal/files/records"
)

const withoutHeader = "A;fan;2024-01-05;3\nB;pump;2024-01-06;4\n"

var headerCases = map[string]shapeCase{
	"no header": {
		orders: texts(withoutHeader),
		err: `o1, line 1: the file has no header, so give its columns by number: add --column "date=NUMBER" ` +
			`--column "quantity=NUMBER". Its first row has 1: "A", 2: "fan", 3: "2024-01-05", 4: "3"`,
	},
	"no header, and columns by number": {
		orders: texts(withoutHeader), flags: records.Flags{Columns: texts("date=3", "quantity=4")}, splitBy: "2",
		want: "fan 2024-01-05 3; pump 2024-01-06 4", note: "has no header",
	},
	"no header, and a row that holds the columns' numbers": {
		orders: texts("2024,1,2,3\n2024,2,2,9\n"),
		flags:  records.Flags{Columns: texts("year=1", "month=2", "quantity=4"), Where: texts("3=2")},
		want:   "2024-01-01 3; 2024-02-01 9",
	},
	"no header, and a first row that is unlike the rest": {
		orders: texts("2024-01-05,25000,NULL\n2024-01-06,4,2024-02-01\n"),
		flags:  records.Flags{Columns: texts("date=1", "quantity=2", "due=3")},
		want:   "2024-01-05 25000; 2024-01-06 4 2024-02-01",
	},
	"numbers settle equal headers": {
		orders: texts("date,qty,qty,item\n2024-01-05,1,2,fan\n2024-01-06,3,4,pump\n"),
		flags:  records.Flags{Columns: texts("quantity=3"), Where: texts("4=pump")},
		want:   "2024-01-06 4",
	},
	"a header wins over a number": {
		orders: texts("date,3,x\n2024-01-05,1,2\n"), flags: records.Flags{Columns: texts("quantity=3")},
		want: "2024-01-05 1",
	},
	"a number for one of two files": {
		orders: texts(withoutHeader), forecast: texts("period,quantity,a,b\n2024-01,1,2,3\n"),
		flags: records.Flags{Columns: texts("date=3", "quantity=4")},
		want:  "2024-01-05 3; 2024-01-06 4; 2024-01-01 1",
	},

	"years in each cell, and totals between": {
		forecast: texts("Item,2024,2024,2024 Total,2025,2025\n,Dec,Q4,,Jan,Total\nfan,1,1,1,2,2\n"),
		want:     "2024-12-01 1; 2025-01-01 2",
	},
	"years above weeks": {
		forecast: texts(",2024,,2025\nItem,51,52,1\nfan,1,2,3\n"),
		want:     "2024-12-16 1; 2024-12-23 2; 2024-12-30 3",
	},
	"years above quarters above months": {
		forecast: texts(",2024,,2025\n,Qtr4,,Qtr1\nItem,Nov,Dec,Jan\nfan,1,2,3\n"),
		want:     "2024-11-01 1; 2024-12-01 2; 2025-01-01 3",
	},
	"years above months in Japanese": {
		forecast: texts(",2024年,2025年,\n品目,12月,1月,合計\nfan,1,2,3\n"),
		want:     "2024-12-01 1; 2025-01-01 2",
	},
	"a misspelt month": {
		forecast: texts("Plan\nBy,Sales\nOn,Monday\nFor,Buying\n,2024,,\nItem,Oct,Nvo,Dec\nfan,1,2,3\n"),
		want:     "2024-10-01 1; 2024-12-01 3", note: `the numbers under "Nvo"`,
	},
	"a year that runs past December": {
		forecast: texts(",2024,,\nItem,Nov,Dec,Jan\nfan,1,2,3\n"),
		err:      `line 2: the year of "Jan" in column 4 is not clear`,
	},
	"numbers that may be months or weeks": {
		forecast: texts(",2024,,\nItem,1,2,3\nfan,1,2,3\n"),
		err:      "may be a month, a week or a quarter",
	},
}

func TestUnusualHeaders(t *testing.T) { checkShapes(t, headerCases) }

var byLag = records.Flags{ByLag: true}

var lagCases = map[string]shapeCase{
	"a question": {
		versions: texts("Month,F1,F2\n2024-01,1,2\n"),
		err:      `add --by-lag. If each column is one version, add --column "period=Month"`,
	},
	"its other answer": {
		versions: texts("Month,F1,F2\n2024-01,1,2\n"), flags: records.Flags{Columns: texts("period=Month")},
		want: "F1 2024-01 1; F2 2024-01 2",
	},
	"the parts of the date after the lags": {
		versions: texts("F1,F2,Quarter,Year\n1,2,4,2024\n"), flags: byLag,
		want: "2024-Q4 2024-Q4 1; 2024-Q4 2025-Q1 2",
	},
	"numbered versions": {
		versions: texts("Month,Run 1,Run 2\n2024-01,1,2\n"),
		want:     "Run 1 2024-01 1; Run 2 2024-01 2",
	},
	"counted from the row's period": {
		versions: texts("Year,Week,Item,F1,F2\n2024,52,100,1,2\n2025,1,100,3,4\n"), flags: byLag,
		want: "2024-W52 2024-W52 1; 2024-W52 2025-W01 2; 2025-W01 2025-W01 3; 2025-W01 2025-W02 4",
	},
	"stated offsets": {
		versions: texts("Snapshot,M,M+1,M+3\n2024-11-01,1,2,3\nTotal,1,2,3\n"), flags: byLag,
		want: "2024-11-01 2024-11 1; 2024-11-01 2024-12 2; 2024-11-01 2025-02 3",
	},
	"numbered columns out of order": {
		versions: texts("Month,F2,F1\n2024-01,2,1\n"), flags: byLag,
		want: "2024-01 2024-02 2; 2024-01 2024-01 1",
	},
	"a row without a period": {
		versions: texts("Month,F1,F2\nsoon,1,2\n2024-01,1,2\n"), flags: byLag,
		err: "line 2: ",
	},
	"offsets from 1": {
		versions: texts("period,h1,h2\n7,1,2\n"), flags: byLag,
		want: "7 8 1; 7 9 2",
	},
	"dates that show no period": {
		versions: texts("date,t,t+1\n2024-01-05,1,2\n2024-02-07,1,2\n"), flags: byLag,
		err: "do not show how long a period is",
	},
}

func TestVersionsByLag(t *testing.T) { checkShapes(t, lagCases) }
