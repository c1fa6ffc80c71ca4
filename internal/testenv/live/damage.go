package live

import (
	"net/http"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
)

// Harm damages a file in a data folder.
type Harm func(tb testing.TB, folder string)

// LoseLastFact is a [Harm] that cuts 500 bytes off the log of facts. That takes just its
// last message, if that is a [DoomedOrder].
func LoseLastFact(tb testing.TB, folder string) {
	tb.Helper()
	testenv.CutTail(tb, testenv.LogFile(folder, "TIMEFENCE_FACTS"), 500)
}

// SpoilEvent flips a bit in the first event that holds a text. If facts of that plan
// are lost too, it cannot be rebuilt, and so cannot be read.
func SpoilEvent(text string) Harm { return spoil("TIMEFENCE_EVENTS", text) }

// SpoilFact flips a bit in the first message of facts that holds a text.
func SpoilFact(text string) Harm { return spoil("TIMEFENCE_FACTS", text) }

func spoil(stream, text string) Harm {
	return func(tb testing.TB, folder string) {
		tb.Helper()
		testenv.FlipBitIn(tb, testenv.LogFile(folder, stream), text)
	}
}

// StartDamaged starts a server whose stored data is damaged. It runs a first server on a
// new data folder, lets fill use it, stops it, and does the harm.
func StartDamaged(tb testing.TB, config server.Config, fill func(Client), harms ...Harm) *Server {
	tb.Helper()
	config.Data = tb.TempDir()
	first := Start(tb, config)
	fill(first.Client)
	first.Stop()

	for _, harm := range harms {
		harm(tb, config.Data)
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
