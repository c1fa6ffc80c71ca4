package cli_test

import (
	"strings"
	"testing"
)

func TestImportSaysHowManyRowsCameLate(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	c.withOrders("a")
	const header = "order_id,date,quantity,shipped_quantity,shipped_date\n"
	first := "import --orders " + writeFile(t, "first.csv", header+"A,2023-08-30,5,,\n")
	c.gives(first, `{"late_rows": 0}`) // It is before the start, but nothing has closed.
	c.exits(0, "close --through 2023-12")

	// A is known, and D and E are in time. B is late twice over, but is one row.
	second := "import --orders " + writeFile(t, "second.csv", header+"A,2023-08-30,5,,\nB,2023-10-09,5,5,2023-11-01\n"+
		"C,2023-12-31,5,,\nD,2024-01-01,5,,\nE,2024-02-01,5,,\n")
	c.says(second+" --dry-run", "2 rows would come late", "reopen --name a --from 2023-10")
	c.gives(second+" --dry-run", `{"late_rows": 2, "late_from": "2023-10"}`)
	c.says(second, "2 rows came late", "'timefence reopen --name a --from 2023-10'")
	if again := c.exits(0, second).stdout; strings.Contains(again, "late") {
		t.Errorf("the same file again gives %q", again)
	}

	// A row that is rejected counts in no period.
	reused := writeFile(t, "reused.csv", header+"C,2023-10-02,9,,\nF,2023-11-02,9,,\n")
	matchesJSON(t, c.exits(2, "import --json --orders", reused).stdout,
		`{"facts": {"rejected": 1}, "late_rows": 1, "late_from": "2023-11"}`)

	forecast := writeFile(t, "forecast.csv", "as_of,period,quantity\n2023-12-01,2024-05,9\n2023-12-01,2024-06,9\n")
	c.gives("import --forecast "+forecast, `{"late_rows": 2, "late_from": "2023-12"}`)
}

func TestASplitImportSaysWhichPlansHadLateRows(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	const header = "product,date,quantity\n"
	split := "import --split-by product --plan " + writeFile(t, "plan.yaml", trucksPlan) + " --orders "
	c.exits(0, split+writeFile(t, "first.csv", header+"a,2024-01-05,5\nb,2024-01-05,5\n"))
	c.exits(0, "close --name a")
	c.gives(split+writeFile(t, "second.csv", header+"a,2024-01-06,6\nb,2024-01-06,6\n"),
		`{"late_rows": 1, "plans": [{"plan": "a", "late_rows": 1, "late_from": "2024-01"}, {"late_rows": 0}]}`)
	c.says(split+writeFile(t, "third.csv", header+"a,2024-01-07,7\n"), "1 row came late", "--name a --from 2024-01")
}
