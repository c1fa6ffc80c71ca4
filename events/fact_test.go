package events_test

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
)

const sound = `{"specversion":"1.0","source":"erp","id":"1","type":"timefence.stock.counted","data":{"quantity":5}}`

func changed(from, to string) string { return strings.Replace(sound, from, to, 1) }

func nested(depth int) string { return strings.Repeat("[", depth) + strings.Repeat("]", depth) }

// bodies gives, for each entry of a body, a part of its error, or "" for a fact.
var bodies = map[string]struct {
	body string
	want []string
}{
	"one event":         {sound, []string{""}},
	"batch":             {" [" + sound + ",\n" + sound + "] \n", []string{"", ""}},
	"empty batch":       {"[]", nil},
	"unknown attribute": {changed(`"id"`, `"traceparent":"x","id"`), []string{""}},
	"empty body":        {"", []string{"the event is not valid JSON"}},
	"plain text":        {"hello", []string{"the event is not valid JSON at byte 0"}},
	"number":            {"7", []string{"the event must be a JSON object"}},
	"null":              {"null", []string{`specversion is ""`}},
	"old specversion":   {changed("1.0", "0.3"), []string{`specversion is "0.3"; it must be "1.0"`}},
	"no source":         {changed(`"erp"`, `""`), []string{"source is missing"}},
	"no id":             {changed(`"id":"1",`, ""), []string{"id is missing"}},
	"no type":           {changed(`"type"`, `"kind"`), []string{"type is missing"}},
	"numeric id":        {changed(`"1",`, "1,"), []string{"id in the event must be text in quotes"}},
	"id of two lines":   {changed(`"1",`, `"1\n2",`), []string{"id must be one line of at most 256 bytes"}},
	"long source": {
		changed("erp", strings.Repeat("e", 257)),
		[]string{"source must be one line of at most 256 bytes"},
	},
	"date for a time": {
		changed(`"id"`, `"time":"2024-03-31","id"`),
		[]string{"time in the event must be a time like"},
	},
	"quoted dataversion": {
		changed(`"id"`, `"dataversion":"1","id"`),
		[]string{"dataversion in the event must be a whole number"},
	},
	"one bad entry":        {"[" + sound + ",7," + sound + "]", []string{"", "must be a JSON object", ""}},
	"entry repeats a name": {"[" + changed(`"id"`, `"id":"2","id"`) + "," + sound + "]", []string{"duplicate", ""}},
	"entry in Latin-1":     {"[" + changed("erp", "caf\xe9") + "," + sound + "]", []string{"invalid UTF-8", ""}},
	"batch cut short":      {"[" + sound + ",", []string{"the batch is not valid JSON"}},
	"text after a batch":   {"[" + sound + "]x", []string{"text follows the batch"}},
	"event nested deeply":  {changed("5", nested(10_000)), []string{"exceeded max depth"}},
	"batch nested deeply":  {nested(10_001), []string{"exceeded max depth"}},
}

func TestParseFacts(t *testing.T) {
	for name, c := range bodies {
		t.Run(name, func(t *testing.T) {
			parsed := events.ParseFacts([]byte(c.body))
			if len(parsed) != len(c.want) {
				t.Fatalf("got %d entries, want %d", len(parsed), len(c.want))
			}
			for i, want := range c.want {
				entry := parsed[i]
				isTheFact := entry.Err == nil && entry.Fact.ID == "1" && string(entry.Fact.Data) == `{"quantity":5}`
				keptItsText := len(entry.Text) > 0 && strings.Contains(c.body, string(entry.Text))
				switch {
				case want == "" && !isTheFact:
					t.Errorf("entry %d: got %+v, want the fact", i, entry)
				case want != "" && (entry.Err == nil || !strings.Contains(entry.Err.Error(), want)):
					t.Errorf("entry %d: got %v, want %q", i, entry.Err, want)
				case want != "" && c.body != "" && !keptItsText:
					t.Errorf("entry %d: its text was kept as %.80q", i, entry.Text)
				}
			}
		})
	}
}

func TestParseFactsBoundsABatch(t *testing.T) {
	batch := func(n int) []events.Parsed {
		return events.ParseFacts([]byte("[" + strings.Repeat(sound+",", n-1) + sound + "]"))
	}
	if got := len(batch(events.MaxBatch)); got != events.MaxBatch {
		t.Errorf("a full batch gave %d entries", got)
	}
	if got := batch(events.MaxBatch + 1); len(got) != 1 || !errors.Is(got[0].Err, events.ErrBatchTooLong) {
		t.Errorf("a longer batch gave %d entries, the first with %v", len(got), got[0].Err)
	}
}

var soundData = []struct {
	data string
	want events.FactData
}{
	{`{"order_id":"A","quantity":0}`, &events.OrderPlaced{OrderID: "A"}},
	{
		`{"order_id":"A","line":10,"quantity":2.5,"colour":"red"}`,
		&events.OrderPlaced{OrderID: "A", Line: "10", Quantity: 2.5},
	},
	{`{"order_id":"A","line":"010","quantity":1}`, &events.OrderPlaced{OrderID: "A", Line: "010", Quantity: 1}},
	{
		`{"order_id":"A","line":12345678901234567890}`,
		&events.OrderCancelled{OrderID: "A", Line: "12345678901234567890"},
	},
	{`{"order_id":"A","line":null}`, &events.OrderCancelled{OrderID: "A"}},
	{`{"order_id":"A","quantity":0}`, &events.OrderChanged{OrderID: "A", Quantity: new(0.0)}},
	{`{"order_id":"A","due":"2024-02-29"}`, &events.OrderChanged{OrderID: "A", Due: date("2024-02-29")}},
	{`{"periods":{"2024-01":0}}`, &events.ForecastRevised{Periods: map[string]engine.Figure{"2024-01": 0}}},
	{
		`{"purchase_id":"P","supplier":"S","quantity":3}`,
		&events.PurchasePlaced{PurchaseID: "P", Supplier: "S", Quantity: 3},
	},
	{`{"purchase_id":"P","quantity":4}`, &events.PurchaseChanged{PurchaseID: "P", Quantity: new(4.0)}},
	{`{"purchase_id":"P"}`, &events.PurchaseReceived{PurchaseID: "P"}},
	{`{"purchase_id":"P","quantity":0}`, &events.PurchaseReceived{PurchaseID: "P", Quantity: new(0.0)}},
	{`{"purchase_id":"P","quantity":3}`, &events.PurchaseReturned{PurchaseID: "P", Quantity: 3}},
	{`{"purchase_id":"P"}`, &events.PurchaseClosed{PurchaseID: "P"}},
	{`{"proposal_id":"Q"}`, &events.ProposalApproved{ProposalID: "Q"}},
	{`{"proposal_id":"Q"}`, &events.ProposalRejected{ProposalID: "Q"}},
	{`{"quantity":0,"note":` + nested(20) + `}`, &events.StockCounted{}},
	{`{"period":"2024-01","force":true}`, &events.PeriodTicked{Period: "2024-01", Force: true}},
}

func date(text string) engine.Date {
	d, err := engine.ParseDate(text)
	if err != nil {
		panic(err)
	}
	return d
}

func TestDecodeReadsSoundData(t *testing.T) {
	for _, c := range soundData {
		written, err := events.NewFact("erp", "1", time.Time{}, c.want)
		if err != nil {
			t.Fatal(err)
		}
		for _, fact := range []events.Fact{{Type: c.want.FactType(), Data: []byte(c.data)}, written} {
			if got, err := fact.Decode(); err != nil || !reflect.DeepEqual(got, c.want) {
				t.Errorf("%s: got %+v, %v; want %+v", fact.Data, got, err, c.want)
			}
		}
	}
}

var badData = []struct {
	factType   events.FactType
	data, want string
}{
	{"timefence.order.made", `{}`, `type "timefence.order.made" is unknown; the types are timefence.forecast.revised,`},
	{events.TypeOrderPlaced, `null`, "data must be a JSON object"},
	{events.TypeOrderPlaced, `"{}"`, "data must be a JSON object"},
	{events.TypeOrderPlaced, `{"quantity":1}`, "order_id is missing"},
	{events.TypeOrderPlaced, `{"order_id":7,"quantity":1}`, "order_id in data must be text in quotes"},
	{events.TypeOrderPlaced, `{"order_id":"A"}`, "quantity is missing"},
	{events.TypeOrderPlaced, `{"order_id":"A","quantity":null}`, "quantity is missing"},
	{events.TypeOrderPlaced, `{"order_id":"A","quantity":-1}`, "quantity is -1; it must be from 0 to"},
	{events.TypeOrderPlaced, `{"order_id":"A","quantity":1e300}`, "quantity is 1e+300; it must be from 0 to"},
	{events.TypeOrderPlaced, `{"order_id":"A","quantity":1e999}`, "quantity in data must be a finite number"},
	{
		events.TypeOrderPlaced, `{"order_id":"A","quantity":"NaN"}`,
		"quantity in data must be a finite number, without quotes",
	},
	{events.TypeOrderPlaced, `{"order_id":"A","quantity":1,"due":"2023-02-29"}`, "due in data must be a date like"},
	{events.TypeOrderPlaced, `{"order_id":"A","quantity":1,"due":20240101}`, "due in data must be a date like"},
	{events.TypeOrderCancelled, `{"order_id":"A","line":true}`, "line in data must be text"},
	{events.TypeOrderCancelled, `{"order_id":"A","line":"1\t2"}`, "line must be one line"},
	{
		events.TypeOrderChanged, `{"order_id":"A"}`,
		"nothing is changed; give quantity, due, customer, priority or reinstate",
	},
	{events.TypeOrderChanged, `{"order_id":"A","priority":"high"}`, "priority in data must be a whole number"},
	{events.TypeOrderChanged, `{"order_id":"A","priority":1000001}`, "priority is 1000001; it must be from -1000000"},
	{events.TypeOrderShipped, `{"quantity":1}`, "order_id is missing"},
	{events.TypeOrderShipped, `{"order_id":"A","quantity":1,"total":2}`, "quantity and total are both given"},
	{events.TypeOrderShipped, `{"order_id":"A","total":-1}`, "total is -1"},
	{events.TypeOrderShipped, `{"order_id":"A","quantity":-1e13}`, "it must be from -1e+12 to 1e+12"},
	{events.TypeLimitOverridden, `{"sales_limit":0}`, "period is missing"},
	{events.TypeLimitOverridden, `{"period":"2024-01"}`, "sales_limit is missing; give a quantity, or null"},
	{events.TypeLimitOverridden, `{"period":"2024-01","sales_limit":-1}`, "sales_limit is -1"},
	{events.TypeLimitOverridden, `{"period":"2024-01","sales_limit":null,"reason":"a\nb"}`, "reason must be one line"},
	{events.TypeOrderChanged, `{"order_id":"A","quantity":-2}`, "quantity is -2"},
	{events.TypeForecastRevised, `{"periods":{}}`, "periods is missing"},
	{events.TypeForecastRevised, `{"periods":[1]}`, "periods in data must be a JSON object"},
	{events.TypeForecastRevised, `{"periods":{"2024-01":"5"}}`, "periods.2024-01 in data must be a finite number"},
	{events.TypeForecastRevised, `{"periods":{"2024-02":-1,"2024-01":null}}`, "the forecast for 2024-01 is missing"},
	{events.TypePurchasePlaced, `{"purchase_id":"P","quantity":1}`, "supplier is missing"},
	{events.TypePurchasePlaced, `{"purchase_id":"P","supplier":"S"}`, "quantity is missing"},
	{events.TypePurchaseChanged, `{"purchase_id":"P"}`, "nothing is changed"},
	{events.TypePurchaseReceived, `{"purchase_id":"P","quantity":-1}`, "quantity is -1"},
	{events.TypePurchaseReturned, `{"purchase_id":"P"}`, "quantity is missing"},
	{events.TypePurchaseClosed, `{}`, "purchase_id is missing"},
	{events.TypeProposalApproved, `{"proposal_id":"Q","quantity":-1}`, "quantity is -1"},
	{events.TypeProposalRejected, `{}`, "proposal_id is missing"},
	{events.TypeStockCounted, `{}`, "quantity is missing"},
	{
		events.TypeStockCounted, `{"quantity":1,"note":` + nested(10_000) + `}`,
		"data is nested more than 32 levels deep",
	},
	// This is valid JSON, but could not be stored inside a verdict.
	{events.TypeStockCounted, `{"quantity":1,"note":` + nested(9997) + `}`, "data is nested more than 32 levels deep"},
	{events.TypeStockCounted, `{"note":"` + strings.Repeat("x", events.MaxDataSize) + `"}`, "the limit is 262144"},
	{events.TypePlanConfigured, `{"horizon":{"frozen":-1}}`, "horizon.frozen"},
	{events.TypePeriodTicked, `{}`, "period is missing"},
	{events.TypePeriodTicked, `{"period":"2024-01","force":"yes"}`, "force in data must be true or false"},
}

func TestDecodeNamesTheFieldAndTheCause(t *testing.T) {
	for _, c := range badData {
		fact := events.Fact{Type: c.factType, Data: []byte(c.data)}
		if _, err := fact.Decode(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %.80s: got %.300v, want %q", c.factType, c.data, err, c.want)
		}
	}
}

func TestDecodeRefusesOtherDataVersions(t *testing.T) {
	versions := map[int]bool{-1: false, 0: true, events.DataVersion: true, events.DataVersion + 1: false}
	for version, known := range versions {
		fact := events.Fact{Type: events.TypeStockCounted, DataVersion: version, Data: []byte(`{"quantity":1}`)}
		_, err := fact.Decode()
		refusedForAnotherReason := err != nil && !strings.Contains(err.Error(), "dataversion")
		if (err == nil) != known || refusedForAnotherReason {
			t.Errorf("dataversion %d: got %v", version, err)
		}
	}
}

func TestNewFactRefusesWhatJSONCannotHold(t *testing.T) {
	data := &events.PurchaseReceived{PurchaseID: "P", Quantity: new(math.NaN())}
	if _, err := events.NewFact("erp", "7", time.Time{}, data); err == nil {
		t.Error("NaN was encoded")
	}
}

func TestCheckPlanName(t *testing.T) {
	for name, valid := range map[string]bool{
		"trucks": true, "9_Trucks-EU": true, strings.Repeat("a", 64): true, strings.Repeat("a", 65): false,
		"": false, "-a": false, "a.b": false, "a b": false, "*": false, ">": false,
		"a/b": false, "a:b": false, "a\n": false, "café": false,
	} {
		if err := events.CheckPlanName(name); (err == nil) != valid {
			t.Errorf("%q: got %v", name, err)
		}
	}
}

// Whatever a body holds, each entry is a reason that can go on record, or a fact
// that means the same when it is written and read again.
func FuzzParseFacts(f *testing.F) {
	for _, c := range bodies {
		f.Add([]byte(c.body[:min(len(c.body), 1000)]))
	}
	seed := func(factType events.FactType, data string) {
		typeAndData := string(factType) + `","data":` + data[:min(len(data), 1000)]
		f.Add([]byte(changed(`timefence.stock.counted","data":{"quantity":5}`, typeAndData)))
	}
	for _, c := range soundData {
		seed(c.want.FactType(), c.data)
	}
	for _, c := range badData {
		seed(c.factType, c.data)
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		for _, entry := range events.ParseFacts(body) {
			var data events.FactData
			problem := entry.Err
			if problem == nil {
				data, problem = entry.Fact.Decode()
			}
			if problem != nil {
				if _, err := json.Marshal(problem.Error()); err != nil {
					t.Fatalf("the reason %q cannot be stored: %v", problem, err)
				}
				continue
			}
			written, err := json.Marshal(&entry.Fact)
			if err != nil {
				t.Fatal(err)
			}
			again := events.ParseFacts(written)[0]
			if got, err := again.Fact.Decode(); again.Err != nil || err != nil || !reflect.DeepEqual(got, data) {
				t.Fatalf("%s was read again as %+v, %v, %v", written, got, again.Err, err)
			}
		}
	})
}
