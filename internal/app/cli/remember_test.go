package cli_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/testenv"
)

// plainPlan is a plan file as a user would write it, with no word of files.
const plainPlan = `
name: pumps
calendar: {period: month, start: 2024-01}
horizon: {frozen: 1, placing: [1], sales_limit: capacity}
customers: {patience: unlimited}
supply: {receipts: reported}
suppliers: [{name: acme, share: 1, lead_time: 3, unit_cost: 10}]
economics: {price: 30, primary_backup: 14, negotiated_backup: 13}
`

// mixedExport needs flags for its columns and its dates, and has two products.
const mixedExport = "order_id,Stamp,Family,Buyer,Heap,due\n" +
	"P1,02/01/2024,Pumps,Harbor,10,2024-05-10\n" +
	"P2,03/01/2024,Pumps,Mill,20,2024-06-10\n" +
	"F1,04/01/2024,Fans,Harbor,400,2024-05-10\n"

const mixedFlags = " --column date=Stamp --column quantity=Heap --date-order dmy"

func TestInitWritesHowTheFilesAreRead(t *testing.T) {
	t.Parallel()
	orders := writeFile(t, "orders.csv", mixedExport)
	plan := filepath.Join(t.TempDir(), "plan.yaml")
	flags := strings.Fields(mixedFlags + " --where Family=Pumps")
	initial := succeed(t, append([]string{"init", "--orders", orders, "--out", plan, "--skip-invalid"}, flags...)...)
	contains(t, initial.stdout, "timefence replay --plan "+plan+" --orders "+orders+" --skip-invalid\n")
	contains(t, string(testenv.ReadFile(t, plan)), "- {field: date, header: Stamp}", "values: [Pumps]")

	replay := []string{"replay", "--json", "--plan", plan, "--orders", orders}
	remembered := succeed(t, replay...)
	contains(t, remembered.stderr, `read as the plan remembers: --where "Family=Pumps"`)
	if flagged := succeed(t, append(replay, flags...)...); flagged.stdout != remembered.stdout {
		t.Errorf("with the flags again:\n%s\nwithout them:\n%s", flagged.stdout, remembered.stdout)
	}
	inspect := []string{"inspect", "--json", "--plan", plan, "--orders", orders}
	matchesJSON(t, succeed(t, inspect...).stdout, `{"quantity": 30}`)
	matchesJSON(t, succeed(t, append(inspect, "--where", "family=Fans")...).stdout, `{"quantity": 400}`)
	matchesJSON(t, succeed(t, append(inspect, "--where", "Buyer=Mill")...).stdout, `{"quantity": 20}`)
	matchesJSON(t, succeed(t, append(inspect, "--set", "files.orders.where=[]")...).stdout, `{"quantity": 430}`)
	contains(t, run(t, append(inspect, "--ignore-remembered")...).stderr, "there is no column for")
	succeed(t, "whatif", "--plan", plan, "--orders", orders, "--set", "horizon.frozen=2", "--replications", "1")
}

func TestAPlanOfOneProductTakesOnlyItsRows(t *testing.T) {
	t.Parallel()
	orders := writeFile(t, "orders.csv", mixedExport)
	folder := filepath.Join(t.TempDir(), "plans")
	initial := succeed(t, strings.Fields(
		"init --period month --split-by Family --orders "+orders+" --out "+folder+mixedFlags)...)
	contains(t, initial.stdout, "timefence import --plan "+folder+" --orders "+orders+"\n")

	c := newTerminal(t)
	c.gives("import --plan "+folder+" --orders "+orders, `{"created": ["Fans", "Pumps"], "new": 3}`)
	c.gives("import --name Pumps --orders "+orders, `{"new": 0, "same": 2}`)
	c.gives("settings --name Pumps", `{"items": [{"version": 1}]}`)

	// A new product is read as the others are, and its plan remembers that too.
	next := writeFile(t, "next.csv", mixedExport+"V1,05/01/2024,Vans,Mill,7,2024-05-10\n")
	c.gives("import --split-by Family --orders "+next, `{"created": ["Vans"], "new": 1, "same": 3}`)
	c.gives("import --name Vans --orders "+next, `{"new": 0, "same": 1}`)
	c.gives("import --name Vans --orders "+orders, `{"new": 0, "same": 0, "files": [{"filtered": 3}]}`)

	forecast := writeFile(t, "forecast.csv", "period,Family,quantity\n2024-05,Fans,300\n2024-06,Pumps,30\n")
	c.gives("import --name Pumps --forecast "+forecast, `{"new": 1}`)
	c.refuses("import --name Pumps --orders "+writeFile(t, "bare.csv", "date,quantity\n2024-01-08,5\n"),
		`there is no column "Family"`)
}

func TestOnePlanFileForAllProducts(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	split := "import --split-by Family --plan " + writeFile(t, "plan.yaml", plainPlan) + " --orders "
	c.gives(split+writeFile(t, "orders.csv", mixedExport)+mixedFlags, `{"new": 3}`)
	next := writeFile(t, "next.csv", mixedExport+"V1,05/01/2024,Vans,Mill,7,2024-05-10\n")
	c.gives(split+next, `{"created": ["Vans"], "new": 1, "same": 3}`)
	c.gives("import --name Fans --orders "+next, `{"new": 0, "same": 1}`)
}

func TestAPlanRemembersItsFirstImport(t *testing.T) {
	t.Parallel()
	c := newTerminal(t)
	plan := writeFile(t, "plan.yaml", plainPlan)
	orders := " --orders " + writeFile(t, "orders.csv", mixedExport)
	first := c.exits(0, "import --plan "+plan+orders+mixedFlags+" --where Family=Pumps")
	contains(t, first.stderr, `the plan now remembers, for later imports: --where "Family=Pumps"`)

	// Neither a plan file without the section nor a filter for one import changes that.
	c.gives("import --plan "+plan+orders, `{"new": 0, "same": 2, "settings": {"version": 2}}`)
	oneOff := c.exits(0, "import --where Buyer=Mill"+orders)
	contains(t, oneOff.stderr, `for this import only: --where "Buyer=Mill"`)
	c.gives("import"+orders, `{"new": 0, "same": 2}`)

	c.exits(0, "import --where Buyer=Mill --remember"+orders)
	c.gives("import"+orders, `{"new": 0, "same": 1}`)
	c.exits(0, "import --ignore-remembered --remember --where Family=Pumps"+orders+mixedFlags)
	c.gives("import"+orders, `{"new": 0, "same": 2}`)

	c.exits(0, "import --plan "+plan+" --set files.orders.where=[]")
	c.gives("import --dry-run"+orders, `{"new": 1, "same": 2}`)
	c.exits(0, "import --set files=null")
	c.refuses("import"+orders, "there is no column for")
}

func TestRememberedFilesChangeNoResult(t *testing.T) {
	t.Parallel()
	results := func(changes ...string) string {
		c := newTerminal(t)
		c.exits(0, "import --set calendar.close=manual --name p", caseFlags("two-suppliers")...)
		for i, through := range []string{"2021-03", "2021-06", "2021-09"} {
			c.exits(0, "close --through "+through)
			if i < len(changes) {
				c.exits(0, "import --set "+changes[i])
			}
		}
		c.gives("verify", `{"equal": true}`)
		var all strings.Builder
		for _, command := range []string{
			"ledger --json", "compare --to 2021-04 --json", "compare --to 2021-07 --json",
			"whatif --name p --set horizon.frozen=4 --replications 2",
		} {
			all.WriteString(c.exits(0, command).stdout)
		}
		return all.String()
	}
	if with, without := results("files.orders.decimal=comma", "files=null"), results(); with != without {
		t.Errorf("with changes of files:\n%s\nwithout them:\n%s", with, without)
	}
}

func TestEveryShapeIsReadAgainWithoutItsFlags(t *testing.T) {
	t.Parallel()
	file := func(content string) string { return writeFile(t, "export.csv", content) }
	for name, tt := range map[string]struct{ files, flags string }{
		"no header": {
			"--orders " + file("2024-01-05,Pumps,7\n2024-02-05,Fans,90\n2024-03-05,Pumps,5\n"),
			"--column date=1 --column quantity=3 --where 2=Pumps",
		},
		"numbers for headers that repeat": {
			"--orders " + file("date,X,X,Heap\n2024-01-05,a,Pumps,12\n2024-02-05,b,Fans,90\n"),
			"--column quantity=4 --where 3=Pumps",
		},
		"a join": {
			"--orders " + file("Ref,quantity\nA,5\nA,7\nB,90\n") +
				" --join " + file("Key,Stamp,Family\nA,2024-01-05,Pumps\nB,2024-02-05,Fans\n"),
			"--column join=Ref:Key --column date=Stamp --where Family=Pumps",
		},
		"several files": {
			"--orders " + file("date,Family,Heap\n2024-01-05,Pumps,12\n") +
				" --orders " + file("date,Family,Heap\n2024-02-05,Fans,90\n"),
			"--column quantity=Heap --where Family=Pumps",
		},
		"a column for each product": {
			"--orders " + file("date,Pumps,Fans\n2024-01,5,40\n2024-02,7,50\n"), "--where Item=Pumps",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			plan := filepath.Join(t.TempDir(), "plan.yaml")
			succeed(t, strings.Fields("init --period month --out "+plan+" "+tt.files+" "+tt.flags)...)
			inspect := "inspect --json --plan " + plan + " " + tt.files
			matchesJSON(t, succeed(t, strings.Fields(inspect)...).stdout, `{"quantity": 12}`)
			matchesJSON(t, succeed(t, strings.Fields(inspect+" "+tt.flags)...).stdout, `{"quantity": 12}`)

			c := newTerminal(t)
			c.exits(0, "import --plan "+writeFile(t, "plan.yaml", plainPlan)+" "+tt.files+" "+tt.flags)
			c.gives("import "+tt.files, `{"new": 0, "changed": 0}`)
		})
	}
}

func TestARejectionNamesOneOfSeveralFiles(t *testing.T) {
	t.Parallel()
	c := withOpenOrders(t, "simulated")
	first := writeFile(t, "first.csv", "order_id,date,quantity\nE,2024-02-05,1\n")
	second := writeFile(t, "second.csv", "order_id,date,quantity\nA,2024-02-06,1\n")
	contains(t, c.exits(2, "import --orders "+first+" --orders "+second).stdout, "line 2 of second.csv")
}
