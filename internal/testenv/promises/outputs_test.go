package promises_test

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// The script's files, beside those of the case two-suppliers.
var scriptFiles = map[string]string{
	"products.csv": "product,date,quantity\nfans,2021-01-05,10\nfans,2021-03-05,12\nvans,2021-02-05,3\nvans,soon,1\n",
	"purchases.csv": "purchase_id,date,supplier,quantity,due,received_date\n" +
		"P1,2021-01-05,s1,50,2021-04-01,2021-05-03\nP2,2021-02-05,s2,40,2021-05-01,\n",
	"late.yaml": "calendar: {period: month, start: 2021-01}\nhorizon: {frozen: 1, placing: [1]}\n" +
		"customers: {patience: 0, accept_negotiation: 0}\nsupply: {max_backup: 0}\n" +
		"suppliers: [{name: s1, share: 1, lead_time: 3, unit_cost: 10}]\n" +
		"economics: {price: 20, primary_backup: 15, negotiated_backup: 12}\n",
	"late.csv":     "order_id,date,quantity,due,customer\nA,2021-01-05,30,2021-02-10,Harbor\n",
	"versions.csv": "version,period,quantity\n1,2024-01,100\n1,2024-02,100\n2,2024-02,150\n2,2024-03,90\n",
}

const (
	history    = " --orders orders.csv --forecast forecast.csv --purchases purchases.csv"
	products   = " --orders products.csv --split-by product --skip-invalid"
	quickly    = " --evaluations 10 --set simulation.periods=16 --set simulation.warmup=10"
	onLivePlan = " --name two-suppliers"
	// withFacts has reported shipments and receipts, without which a what-if has no "actual".
	withFacts = " --plan reported.yaml --orders shipped.csv --forecast forecast.csv --purchases purchases.csv"
	// onLatePlan is a plan whose one order is cut, and then waits for parts.
	onLatePlan = " --name late"
	// lastJob stands for the id of the job that the step before has listed.
	lastJob = "JOB"
)

// script uses the commands as a user's program would, each with --json. No schema
// describes what they print, so the surface takes the fields from their output. A
// step's name is part of the surface, and so must not change. A field that is left
// out when empty is guarded only if some step makes it appear.
var script = []struct{ name, args string }{
	{"demo", "demo --exit"},
	{"inspect", "inspect" + history},
	{"inspect versions", "inspect --versions versions.csv"},
	{"init", "init" + history},
	{"init products", "init --out plans --period month" + products},
	{"replay", "replay --plan plan.yaml" + history},
	{"simulate", "simulate --plan pickup.yaml --replications 5"},
	{"whatif", "whatif --set horizon.frozen=4" + withFacts},
	{"optimize", "optimize --plan pickup.yaml --sweep frozen --values 3,4" + quickly},
	// The narrow range makes the search end on a bound.
	{"optimize on history", "optimize --plan plan.yaml --evaluations 10 --set search.cover=[0,0.01]" + history},
	{"study", "study --plan pickup.yaml --out study --set economics.placeholders=true" + quickly},
	{"whatif on placeholders", "whatif --set economics.placeholders=true" + withFacts},
	{"nervousness", "nervousness versions.csv"},

	{"ready", "ready"},
	{"import", "import --plan plan.yaml --set supply.receipts=reported --set customers.patience=10" + history},
	{"import dry run", "import --dry-run" + history + onLivePlan},
	{"ship recorded", "ship SO-0001" + onLivePlan},
	{"close", "close --through 2021-11" + onLivePlan},
	{"status", "status" + onLivePlan},
	{"ledger", "ledger" + onLivePlan},
	{"preview", "preview" + onLivePlan},
	{"promise", "promise --quantity 40 --due 2022-06-01" + onLivePlan},
	{"orders", "orders --limit 20" + onLivePlan},
	{"order", "order SO-0002" + onLivePlan},
	{"facts", "facts" + onLivePlan},
	{"settings", "settings" + onLivePlan},
	{"proposals", "proposals" + onLivePlan},
	{"approve", "approve 2021-11-s1 --quantity 60" + onLivePlan},
	{"reject", "reject 2021-11-s2" + onLivePlan},
	{"purchases", "purchases" + onLivePlan},
	{"compare", "compare" + onLivePlan},
	{"nervousness live", "nervousness" + onLivePlan},
	{"whatif live", "whatif --set horizon.frozen=4" + onLivePlan},
	{"jobs", "jobs" + onLivePlan},
	{"job", "job " + lastJob + onLivePlan},
	{"verify", "verify" + onLivePlan},
	{"export", "export --out plan.xlsx" + onLivePlan},
	{"import products", "import --plan plans" + products},
	{"import products dry run", "import --dry-run" + products},
	{"close all", "close --all --through 2021-12"},
	{"nervousness report", "nervousness versions.csv --name mrp --frozen 2"},
	{"alerts", "alerts --name mrp"},
	{"status of all", "status"},
	{"import late", "import --plan late.yaml --orders late.csv" + onLatePlan},
	{"override", "override 2021-02 --limit 20 --reason audit" + onLatePlan},
	{"override list", "override" + onLatePlan},
	{"close late", "close --through 2021-02" + onLatePlan},
	{"status late", "status" + onLatePlan},
	{"orders late", "orders --late" + onLatePlan},
	{"priority", "priority A 0 --reason urgent" + onLatePlan},
	{"reinstate", "reinstate A --reason agreed" + onLatePlan},
	{"import live", "import --set supply.receipts=reported --set customers.shipments=reported" + onLatePlan},
	{"drop-simulated", "drop-simulated" + onLatePlan},
	{"ship", "ship A --quantity 31" + onLatePlan},
	{"backup", "backup plans.backup"},
	{"restore", "restore plans.backup --dry-run"},
	{"reopen dry run", "reopen --from 2021-11 --dry-run" + onLivePlan},
	{"reopen", "reopen --from 2021-11 --reason early --yes" + onLivePlan},
	{"reopenings", "reopenings" + onLivePlan},
	{"release", "release" + onLivePlan},
	{"release all", "release --all"},
	{"rename", "rename earlier --yes" + onLatePlan},
	{"delete", "delete --name earlier --yes"},
	{"restore one", "restore plans.backup --name late --as again"},
	{"repair", "repair"},
}

// addOutputs runs the script beside a server, and adds the fields that each step prints.
func (s surface) addOutputs(t *testing.T, program string) {
	dir := t.TempDir()
	testenv.Check(t, os.CopyFS(dir, os.DirFS(testenv.Case("two-suppliers"))))
	pickup := testenv.ReadFile(t, testenv.Case("pickup.yaml"))
	testenv.Check(t, os.WriteFile(filepath.Join(dir, "pickup.yaml"), pickup, 0o600))
	writeReportedFiles(t, dir)
	for name, content := range scriptFiles {
		testenv.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	shell := session{program: program, dir: dir, server: serve(t, program)}
	for _, path := range []string{"/openapi.json", "/openapi.yaml"} { // the document does not list itself
		if (live.Client{URL: shell.server}).Get(t, path).Status == http.StatusOK {
			s.add("route GET", path)
		}
	}
	var output []byte
	for _, step := range script {
		args := step.args
		if id := listedID.FindSubmatch(output); id != nil {
			args = strings.ReplaceAll(args, lastJob, string(id[1]))
		}
		if step.name == "alerts" {
			shell.awaitAlert(t, args)
		}
		var err error
		output, err = shell.run(t, args)
		if err != nil {
			// The step's fields will be reported as missing. This says why.
			t.Log(err)
			continue
		}
		s.addFields(t, outputOf(step.name), output)
	}
}

// writeReportedFiles writes the files of withFacts: the case's plan with reported
// receipts, and its orders, of which the first has shipped.
func writeReportedFiles(t *testing.T, dir string) {
	plan := string(testenv.ReadFile(t, filepath.Join(dir, "plan.yaml")))
	plan = strings.Replace(plan, "receipts: simulated", "receipts: reported", 1)
	testenv.Check(t, os.WriteFile(filepath.Join(dir, "reported.yaml"), []byte(plan), 0o600))

	rows := strings.Fields(string(testenv.ReadFile(t, filepath.Join(dir, "orders.csv"))))
	orders := rows[0] + ",shipped_date\n" + rows[1] + ",2021-02-15\n" + strings.Join(rows[2:], ",\n") + ",\n"
	testenv.Check(t, os.WriteFile(filepath.Join(dir, "shipped.csv"), []byte(orders), 0o600))
}

// commandsWithoutStep lists the commands that print JSON, and that the script never runs.
func (s surface) commandsWithoutStep() []string {
	covered := map[string]bool{"help": true, "completion": true, "serve": true}
	for _, step := range script {
		covered[strings.Fields(step.args)[0]] = true
	}
	var missing []string
	for line := range s {
		if command, isCommand := strings.CutPrefix(line, "command "); isCommand && !covered[command] {
			missing = append(missing, command)
		}
	}
	return missing
}

var listedID = regexp.MustCompile(`"id": "([^"]+)"`)

// outputOf returns the line of a step that has succeeded. Those of its fields begin with it.
func outputOf(step string) string { return "output of " + step + ": $" }

// session runs commands in one folder, against one server.
type session struct{ program, dir, server string }

func (s session) run(t *testing.T, args string) ([]byte, error) {
	var complaints strings.Builder
	cmd := exec.CommandContext(t.Context(), s.program, strings.Fields(args+" --json")...)
	cmd.Dir = s.dir
	cmd.Env = append(os.Environ(), "TIMEFENCE_SERVER="+s.server)
	cmd.Stderr = &complaints
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("timefence %s: %w\n%s", args, err, &complaints)
	}
	return output, nil
}

// awaitAlert waits for the monitor, which raises an alert a moment after its cause.
func (s session) awaitAlert(t *testing.T, args string) {
	testenv.Eventually(t, "an alert is open", func() bool {
		output, err := s.run(t, args)
		return err != nil || bytes.Contains(output, []byte(`"kind"`))
	})
}

// addFields adds the path of a JSON value, and of everything within it.
func (s surface) addFields(t *testing.T, path string, value jsontext.Value) {
	switch value.Kind() {
	case '{':
		var members map[string]jsontext.Value
		testenv.Check(t, json.Unmarshal(value, &members))
		for name, member := range members {
			if unicode.IsDigit(rune(name[0])) {
				name = "*" // it is a period, and no field
			}
			s.addFields(t, path+"."+name, member)
		}
	case '[':
		var items []jsontext.Value
		testenv.Check(t, json.Unmarshal(value, &items))
		for _, item := range items {
			s.addFields(t, path+"[]", item)
		}
	case '0':
		s.add(path, "is a number")
	case '"':
		s.add(path, "is text")
	case 't', 'f':
		s.add(path, "is true or false")
	}
	s.add(path)
}

// serve runs a server until the test ends, and returns its URL.
func serve(t *testing.T, program string) string {
	address := testenv.FreeAddress(t)
	server := exec.CommandContext(t.Context(), program, "serve", "--data", t.TempDir(), "--listen", address)
	testenv.Check(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() }) // the end of the test's context has killed it
	url := "http://" + address
	testenv.Eventually(t, "the server is ready", func() bool {
		return exec.CommandContext(t.Context(), program, "status", "--server", url).Run() == nil
	})
	return url
}
