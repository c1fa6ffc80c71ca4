package live

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
)

// The streams that hold the two logs.
const (
	FactLog  = "TIMEFENCE_FACTS"
	EventLog = "TIMEFENCE_EVENTS"
)

// StartDamaged starts a server that has lost the end of some logs. It runs a first server
// on a new data folder, lets fill use it, stops it, and cuts the logs' files short.
//
// The cut takes the last message of each log, if that has at least 500 bytes. So fill should
// end with [Client.SendDoomedOrder].
func StartDamaged(tb testing.TB, config server.Config, fill func(Client), logs ...string) *Server {
	tb.Helper()
	config.Data = tb.TempDir()
	first := Start(tb, config)
	fill(first.Client)
	first.Stop()

	const cut = 500
	for _, log := range logs {
		path := filepath.Join(config.Data, "jetstream", "$G", "streams", log, "msgs", "1.blk")
		info, err := os.Stat(path)
		testenv.Check(tb, err)
		testenv.Check(tb, os.Truncate(path, info.Size()-cut))
	}
	return Start(tb, config)
}

// DoomedOrder returns the order LOST, for 7 units, as a message of over 500 bytes.
func DoomedOrder(day string) string {
	padding := strings.Repeat("x", 500)
	return Event("LOST", "order.placed", day, `{"order_id":"LOST","quantity":7,"note":"`+padding+`"}`)
}

// SendDoomedOrder sends [DoomedOrder], and waits until the services have handled it.
func (c Client) SendDoomedOrder(tb testing.TB, plan, day string) {
	tb.Helper()
	c.Send(tb, plan, DoomedOrder(day)).Is(http.StatusAccepted)
	c.Get(tb, "/v1/plans/"+plan+"/status").Holds(`{"current": true}`)
}
