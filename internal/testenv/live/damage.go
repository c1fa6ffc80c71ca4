package live

import (
	"bytes"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
)

// Harm damages the file of one log.
type Harm struct {
	stream string
	edit   func(file []byte) []byte
}

// LoseLastFact cuts 500 bytes off the log of facts. That takes just its last message, if
// that is a [DoomedOrder].
var LoseLastFact = Harm{stream: "TIMEFENCE_FACTS", edit: func(file []byte) []byte { return file[:len(file)-500] }}

// SpoilEvent changes a byte in the first event that holds a text. If facts of that plan
// are lost too, it cannot be rebuilt, and so cannot be read.
func SpoilEvent(text string) Harm { return spoil("TIMEFENCE_EVENTS", text) }

// SpoilFact changes a byte in the first message of facts that holds a text.
func SpoilFact(text string) Harm { return spoil("TIMEFENCE_FACTS", text) }

func spoil(stream, text string) Harm {
	edit := func(file []byte) []byte { return bytes.Replace(file, []byte(text), []byte("#"+text[1:]), 1) }
	return Harm{stream: stream, edit: edit}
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
		path := filepath.Join(config.Data, "jetstream", "$G", "streams", harm.stream, "msgs", "1.blk")
		file := testenv.ReadFile(tb, path)
		damaged := harm.edit(file)
		if bytes.Equal(damaged, file) {
			tb.Fatalf("no harm was done to %s", harm.stream)
		}
		testenv.Check(tb, os.WriteFile(path, damaged, 0o600))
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
