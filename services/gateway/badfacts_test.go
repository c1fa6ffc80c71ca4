package gateway_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// The reasons for which the three bad facts of these tests are refused.
const (
	unknownOrder   = `order "SO-9" is unknown`
	closedPeriod   = "2021-01 is closed"
	negativeBackup = "supply.max_backup"
)

// badFacts is a running plan that follows shipments and has closed 2021-01, and three
// events that it must refuse.
type badFacts struct {
	*live.Server
	shipment, override, settings string
	// before is what the plan showed before any was sent.
	before string
}

func newBadFacts(t *testing.T) *badFacts {
	t.Helper()
	s := live.Start(t, server.Config{NATSListen: live.AnyPort})
	s.Put(t, "p?set=customers.shipments=reported&set=supply.max_backup=77", live.Plan).Is(http.StatusCreated)
	s.Send(t, "p", live.Order("A", "2021-01-05", 10)).Is(http.StatusAccepted)
	s.Close(t, "p", "2021-01").Is(http.StatusOK)
	settings := strings.Replace(string(s.Get(t, "/v1/plans/p").Body), `"max_backup":77`, `"max_backup":-1`, 1)
	b := &badFacts{
		Server:   s,
		shipment: live.Event("s", "order.shipped", "", `{"order_id": "SO-9", "quantity": 5}`),
		override: live.Event("o", "limit.overridden", "", `{"period": "2021-01", "sales_limit": 0}`),
		settings: live.Event("c", "plan.configured", "", settings),
	}
	b.before = b.shown(t)
	return b
}

// shown returns all that the plan shows, other than its facts.
func (b *badFacts) shown(t *testing.T) string {
	t.Helper()
	var shown []byte
	for _, path := range []string{"", "/settings", "/orders", "/overrides", "/purchases", "/ledger", "/outlook"} {
		shown = append(shown, b.Get(t, "/v1/plans/p"+path).Is(http.StatusOK).Body...)
	}
	preview := live.Decode[twin.Preview](b.Get(t, "/v1/plans/p/preview").Is(http.StatusOK))
	return string(shown) + string(testenv.JSON(t, preview.Row))
}

// expectOnlyRejected expects a rejected fact for each reason, and no other change.
func (b *badFacts) expectOnlyRejected(t *testing.T, reasons ...string) {
	t.Helper()
	rejected := live.Decode[twin.Page[twin.Fact]](b.Get(t, "/v1/plans/p/facts?status=rejected")).Items
	if len(rejected) != len(reasons) {
		t.Fatalf("the rejected facts are %+v, want %d", rejected, len(reasons))
	}
	for i, reason := range reasons {
		if !strings.Contains(rejected[i].Reason, reason) {
			t.Errorf("the reason %q lacks %q", rejected[i].Reason, reason)
		}
	}
	b.Get(t, "/v1/plans/p/status").Holds(`{"facts": {"accepted": 3, "waiting": 0, "duplicate": 0}}`)
	if after := b.shown(t); after != b.before {
		t.Errorf("the plan has changed from\n%s\nto\n%s", b.before, after)
	}
	b.Get(t, "/v1/plans/p/verification").Holds(`{"equal": true}`)
}

func TestBadFactsOnTheirOwnRoutesStoreNothing(t *testing.T) {
	t.Parallel()
	b := newBadFacts(t)
	b.Do(t, http.MethodPost, "/v1/plans/p/orders/SO-9/ship", "").Problem(http.StatusNotFound, "SO-9")
	b.Do(t, http.MethodPut, "/v1/plans/p/overrides/2021-01", `{"sales_limit": 0}`).
		Problem(http.StatusConflict, closedPeriod)
	b.Put(t, "p?set=supply.max_backup=-1", live.Plan).Problem(http.StatusBadRequest, negativeBackup)
	b.expectOnlyRejected(t)
}

// An override that was good may be sent again after its period has closed, and must then
// be a duplicate. So the gateway leaves the closed period to intake.
func TestBadFactsAsEventsOverHTTP(t *testing.T) {
	t.Parallel()
	b := newBadFacts(t)
	b.Send(t, "p", b.settings).Problem(http.StatusBadRequest, negativeBackup)
	b.Do(t, http.MethodPost, "/v1/plans/p/events?wait=true", live.Batch(b.shipment, b.override)).
		Holds(`{"facts": [{"status": "rejected"}, {"status": "rejected"}]}`)
	b.expectOnlyRejected(t, unknownOrder, closedPeriod)
}

func TestBadFactsOverNATS(t *testing.T) {
	t.Parallel()
	b := newBadFacts(t)
	conn, err := nats.Connect(b.NATSURL)
	testenv.Check(t, err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	testenv.Check(t, err)
	for _, fact := range []string{b.shipment, b.override, b.settings} {
		_, err := js.Publish(t.Context(), events.FactsSubject("p"), []byte(fact))
		testenv.Check(t, err)
	}
	b.expectOnlyRejected(t, unknownOrder, closedPeriod, negativeBackup)
}
