package cli_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/xlsx"
)

// The files in testdata/inputs each show one way in which an ERP's export can be misread.
// Each has a twin in testdata/twins, or made here, that says the same in other words and
// another shape. A case holds for both.

func sample(name string) string { return filepath.Join("testdata", "inputs", name) }

// sampleAndTwin returns the paths of a sample and of its twin.
func sampleAndTwin(t *testing.T, name string) []string {
	t.Helper()
	return []string{sample(name), twinOf(t, name)}
}

func twinOf(t *testing.T, name string) string {
	t.Helper()
	if filepath.Ext(name) != ".xlsx" {
		return filepath.Join("testdata", "twins", name)
	}
	day := func(month time.Month, day int) time.Time { return time.Date(2025, month, day, 0, 0, 0, 0, time.UTC) }
	book := xlsx.Workbook(t, true, xlsx.Sheet{Name: "Bestand", Rows: [][]any{
		{"Offene Aufträge"},
		{"Menge", "Liefertermin", "Artikel"},
		{10, day(time.March, 21), "Pumpe"}, {5, day(time.February, 3), "Pumpe"},
		{15, day(time.February, 28), "Pumpe"}, {30, day(time.January, 2), "Pumpe"},
	}})
	return writeFile(t, name, string(book))
}

func TestSamplesThatAreInspected(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]string{
		"orders-not-firm.csv":           `{"quantity": 10, "open": 10}`,
		"orders-cancelled-at.csv":       `{"quantity": 4}`,
		"orders-units.csv":              `{"quantity": 67}`,
		"orders-grouped.csv":            `{"quantity": 12}`,
		"orders-schedule-lines.csv":     `{"quantity": 100, "used": 2}`,
		"orders-due-only.xlsx":          `{"months": {"2025-01": 30, "2025-02": 20, "2025-03": 10}}`,
		"orders-blank-parents.csv":      `{"quantity": 23}`,
		"orders-list.txt":               `{"quantity": 130}`,
		"forecast-year-over-months.csv": `{"quantity": 100, "months": {"2025-01": 30}}`,
		"headers-fr.csv":                `{"quantity": 4, "months": {"2025-01": 4}}`,
		"headers-ja.csv":                `{"quantity": 4, "months": {"2025-01": 4}}`,
		"headers-zh.csv":                `{"quantity": 4, "months": {"2025-01": 4}}`,
		"headers-odoo.csv":              `{"quantity": 4, "months": {"2025-01": 4}}`,
	} {
		for _, path := range sampleAndTwin(t, name) {
			t.Run(testName(path), func(t *testing.T) {
				matchesJSON(t, succeed(t, "inspect", "--json", flagFor(name), path).stdout, want)
			})
		}
	}
}

func testName(path string) string {
	return filepath.Join(filepath.Base(filepath.Dir(path)), filepath.Base(path))
}

// flagFor returns the flag that takes a sample, by the start of its name.
func flagFor(name string) string {
	kind, _, _ := strings.Cut(name, "-")
	if kind == "forecast" || kind == "purchases" {
		return "--" + kind
	}
	return "--orders"
}

func TestSamplesThatAreImported(t *testing.T) {
	t.Parallel()
	term := newTerminalAt(t, time.Date(2025, time.January, 31, 12, 0, 0, 0, time.UTC))
	for name, want := range map[string]struct {
		status   string
		proposed float64
	}{
		"purchases-finished.csv":        {`{"on_order": 30, "stock": 0}`, 170},
		"purchases-outstanding.csv":     {`{"on_order": 60, "stock": 0}`, 140},
		"purchases-rejected.csv":        {`{"on_order": 20, "stock": 60}`, 120},
		"purchases-two-lines.csv":       {`{"on_order": 100, "stock": 100}`, 0},
		"purchases-return.csv":          {`{"on_order": 3, "stock": 7}`, 190},
		"purchases-no-receipt-date.csv": {`{"on_order": 6, "stock": 4}`, 190},
		"purchases-blank-dates.csv":     {`{"on_order": 30, "stock": 10}`, 160},
		"orders-part-delivered.csv":     {`{"on_book": 40}`, 200},
		"orders-backlog.csv":            {`{"on_book": 50}`, 220},
		"orders-due-only.xlsx":          {`{"on_book": 60}`, 220},
	} {
		for i, path := range sampleAndTwin(t, name) {
			t.Run(testName(path), func(t *testing.T) {
				term := terminal{t, term.server}
				plan := fmt.Sprintf(" --name %s-%d", strings.TrimSuffix(name, filepath.Ext(name)), i)
				files := []string{"--forecast", sample("forecast.csv"), flagFor(name), path}
				term.exits(0, "import --plan "+sample("plan.yaml")+plan, files...)
				term.gives("status"+plan, want.status)
				term.gives("preview"+plan, fmt.Sprintf(`{"row": {"requirement": %v}}`, want.proposed))
				again := term.exits(0, "import --json"+plan, files...)
				matchesJSON(t, again.stdout, `{"new": 0, "changed": 0, "facts": {"accepted": 0, "waiting": 0}}`)
			})
		}
	}
}

func TestPurchasesShowTheirLines(t *testing.T) {
	t.Parallel()
	term := newTerminalAt(t, time.Date(2025, time.January, 31, 12, 0, 0, 0, time.UTC))
	term.exits(0, "import", "--plan", sample("plan.yaml"), "--purchases", sample("purchases-two-lines.csv"))
	term.says("purchases", "P1, line 1 Harbor", "P1#2, line 2 Harbor")
}

func TestSamplesThatAskAQuestion(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		// question is a part of the error. answers has the flags for the sample, and for its twin.
		question string
		answers  [2][]string
		want     string
	}{
		"forecast-versions.csv": {
			question: "--where",
			answers:  [2][]string{{"--where", "Version=Draft 2"}, {"--where", "Scénario=Haut"}},
			want:     `{"quantity": 110}`,
		},
		"forecast-measures.csv": {
			question: "--where",
			answers:  [2][]string{{"--where", "Key Figure=Forecast"}, {"--where", "Kennzahl=Prognose"}},
			want:     `{"quantity": 300}`,
		},
		"no-header.tsv": {
			question: "no header",
			answers: [2][]string{
				{"--column", "date=3", "--column", "quantity=4"}, {"--column", "quantity=1", "--column", "date=3"},
			},
			want: `{"quantity": 16, "used": 3}`,
		},
	} {
		for i, path := range sampleAndTwin(t, name) {
			t.Run(testName(path), func(t *testing.T) {
				args := []string{"inspect", "--json", flagFor(name), path}
				asksAbout(t, run(t, args...), c.question)
				matchesJSON(t, succeed(t, append(args, c.answers[i]...)...).stdout, c.want)
			})
		}
	}
}

func asksAbout(t *testing.T, o outcome, part string) {
	t.Helper()
	if o.status != 2 || o.stdout != "" {
		t.Fatalf("exit status %d, output %q", o.status, o.stdout)
	}
	contains(t, o.stderr, part)
}

func TestSampleOfVersionsByLag(t *testing.T) {
	t.Parallel()
	for _, path := range sampleAndTwin(t, "versions-by-lag.csv") {
		asksAbout(t, run(t, "nervousness", path), "--by-lag")
		// The second version changes 20 and 30 to 22 and 30, and the third 30 and 40 to 30 and 44.
		matchesJSON(t, succeed(t, "nervousness", "--json", "--by-lag", path).stdout,
			fmt.Sprintf(`{"versions": [{}, {"churn": %v}, {"churn": %v}]}`, 2.0/50, 4.0/70))
	}
}

func TestSampleOfLinesBesideHeads(t *testing.T) {
	t.Parallel()
	heads := sampleAndTwin(t, "order-heads.csv")
	for i, lines := range sampleAndTwin(t, "order-lines.csv") {
		matchesJSON(t, succeed(t, "inspect", "--json", "--orders", lines, "--join", heads[i]).stdout,
			`{"quantity": 27, "months": {"2025-01": 22}}`)
	}
}

func TestSampleOfAForecastByTheMonth(t *testing.T) {
	t.Parallel()
	term := newTerminalAt(t, time.Date(2025, time.February, 25, 12, 0, 0, 0, time.UTC))
	for i, path := range sampleAndTwin(t, "forecast-month-starts.csv") {
		plan := fmt.Sprint(" --name weekly-", i)
		term.exits(0, "import --set calendar.period=week --set calendar.start=2025-W09"+plan,
			"--plan", sample("plan.yaml"), "--forecast", path)
		// The fence stands at the first whole week of March.
		term.gives("preview"+plan, fmt.Sprintf(`{"row": {"fence": "2025-W10", "forecast": %v}}`, 400.0*7/31))
	}
}

func TestSamplesOfDamagedWorkbooks(t *testing.T) {
	t.Parallel()
	book := xlsx.Workbook(t, false, xlsx.Sheet{Name: "Ventas", Rows: [][]any{
		{"Fecha", "Cantidad"}, {"2025-01-06", 1}, {"2025-01-07", 777}, {"2025-01-08", 3},
	}})
	unclosed := writeFile(t, "unclosed.xlsx", string(xlsx.Rewritten(t, book, "sheet1.xml", "777</v>", "777")))
	stray := writeFile(t, "stray.xlsx", string(xlsx.Rewritten(t, book, "sheet1.xml", "777</v>", "777 & 8</v>")))
	for _, path := range []string{sample("orders-broken-xml.xlsx"), unclosed, stray} {
		asksAbout(t, run(t, "inspect", "--orders", path), "row 3")
	}
	asksAbout(t, run(t, "inspect", "--orders", sample("orders-control-character.xlsx")), "row 3")
}

func TestAdventureWorks(t *testing.T) {
	t.Parallel()
	orders := testenv.PublicData(t, filepath.Join("adventureworks", "orders.csv"))
	matchesJSON(t, succeed(t, "inspect", "--json", "--orders", orders).stdout,
		`{"used": 40031, "quantity": 90268, "open": 0, "shipments": {"rows": 40031, "quantity": 90268}}`)
	for family, quantity := range map[string]int{"Mountain": 28321, "Road": 47196, "Touring": 14751} {
		matchesJSON(t, succeed(t, "inspect", "--json", "--orders", orders, "--where", "family="+family).stdout,
			fmt.Sprintf(`{"quantity": %d}`, quantity))
	}
	purchases := testenv.PublicData(t, filepath.Join("adventureworks", "purchases.csv"))
	matchesJSON(t, succeed(t, "inspect", "--json", "--purchases", purchases).stdout,
		`{"used": 8845, "quantity": 2348637, "received": 2327299, "rejected": 72700, "open": 1554}`)
}

func TestInitFollowsReceiptsThatHaveNoDate(t *testing.T) {
	t.Parallel()
	plan := succeed(t, "init", "--orders", sample("orders-backlog.csv"),
		"--purchases", sample("purchases-finished.csv")).stdout
	contains(t, plan, "receipts: reported", "from due dates, as no receipt has a date")
}

func TestInitFollowsStatusesOnlyBesideDueDates(t *testing.T) {
	t.Parallel()
	undated := writeFile(t, "orders.csv", "date,qty,status\n2025-01-06,5,Shipped\n2025-02-03,4,Open\n")
	matchesJSON(t, succeed(t, "init", "--json", "--orders", undated).stdout,
		`{"settings": {"customers": {"shipments": "simulated"}}}`)
	matchesJSON(t, succeed(t, "init", "--json", "--orders", twinOf(t, "orders-backlog.csv")).stdout,
		`{"settings": {"customers": {"shipments": "reported"}}}`)
}
