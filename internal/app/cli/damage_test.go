package cli_test

import (
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// newDamagedTerminal has the plans fans and vans, each with January of 2021 closed. The
// harm falls on fans, which comes first in every list.
func newDamagedTerminal(t *testing.T, harms ...live.Harm) terminal {
	fill := func(c live.Client) {
		for _, name := range []string{"vans", "fans"} {
			c.Put(t, name+"?set=name="+name, live.Plan).Is(http.StatusCreated)
			c.Send(t, name, live.Order(name+"-1", "2021-01-05", 10)).Is(http.StatusAccepted)
			c.Close(t, name, "2021-01").Is(http.StatusOK)
		}
		c.SendDoomedOrder(t, "fans", "2021-02-05")
	}
	return terminalOf(t, live.StartDamaged(t, server.Config{}, fill, harms...))
}

func terminalOf(t *testing.T, s *live.Server) terminal {
	return terminal{t, &server.Server{URL: s.URL}}
}

func TestCommandsTellOfDamageAndGoOnPastIt(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		harms           []live.Harm
		listed, heading string
	}{
		"a fact is lost": {
			[]live.Harm{live.LoseLastFact}, "fans 2021-02 17 0 0 damaged, and takes no writes", "fans: 2021-02 is open",
		},
		"an event is lost too": {
			[]live.Harm{live.LoseLastFact, live.SpoilEvent("fans-1")},
			"fans – – – – too damaged to be read", "fans is too damaged to be read",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := newDamagedTerminal(t, test.harms...)
			const way = "timefence repair --name fans"
			c.says("status", test.listed, "vans 2021-02", way)
			c.says("status --name fans", test.heading, way)
			contains(t, c.exits(0, "status --name fans --json").stdout, `"damage": "plan fans has lost`)
			contains(t, c.exits(1, "verify --name fans").stdout, way, "Lost fact", "/erp")
			c.exits(0, "verify --name vans")
			c.says("repair", "Plan fans is still damaged")

			closed := c.exits(1, "close --all --through 2021-02")
			contains(t, closed.stdout+closed.stderr, "Closed 1 period in 1 plan", way)
			contains(t, c.exits(1, "release --all").stderr, way)
			orders := writeFile(t, "orders.csv", "product,date,quantity\nfans,2021-03-05,1\nvans,2021-03-05,2\n")
			contains(t, c.exits(1, "import --split-by product --orders", orders).stderr, "1 damaged plan", way)
			c.gives("status", `{"items": [{"plan": "fans"}, {"plan": "vans", "open": "2021-03", "on_book": 12}]}`)

			file := filepath.Join(t.TempDir(), "plans.backup")
			contains(t, c.exits(1, "backup", file).stderr, "the file is saved, but it lacks 1 damaged plan", way)
			contains(t, c.exits(0, "restore --dry-run", file).stdout, "Plans: vans\n", "Left out: fans")

			c.refuses("repair --name fans", "add --yes to repair plan fans")
			c.says("repair --name fans --yes", "is repaired", "LOST order.placed /erp", "1. Send all facts since")
			c.exits(0, "verify --name fans")
			c.gives("status --name fans", `{"open": "2021-02", "on_book": 10}`)
			c.exits(0, "backup", file)
		})
	}
}

func TestRepairSaysToReopenIfTheLostFactsPeriodIsClosed(t *testing.T) {
	t.Parallel()
	fill := func(c live.Client) {
		c.Put(t, "p", live.Plan).Is(http.StatusCreated)
		c.SendDoomedOrder(t, "p", "2021-01-05")
		c.Close(t, "p", "2021-02").Is(http.StatusOK)
		c.Put(t, "p?set=calendar.close=auto", live.Plan).Is(http.StatusOK)
	}
	inMarch := func() time.Time { return time.Date(2021, time.March, 10, 0, 0, 0, 0, time.UTC) }
	c := terminalOf(t, live.StartDamaged(t, server.Config{Now: inMarch}, fill, live.SpoilFact("LOST")))
	c.exits(1, "verify")
	testenv.Eventually(t, "the plan is known to be damaged", func() bool {
		return strings.Contains(run(t, "status", "--server", c.server.URL).stdout, "damaged")
	})
	c.says("repair --name p --yes", "1. Run 'timefence reopen --name p --from 2021-01'", "2. Send all facts since",
		"3. Run 'timefence release --name p'")
}

func TestALossOfNoOnePlanIsAccepted(t *testing.T) {
	t.Parallel()
	c := newDamagedTerminal(t, live.SpoilEvent("fans-1"))
	testenv.Eventually(t, "the plan is rebuilt", func() bool {
		return strings.Contains(run(t, "verify", "--name", "fans", "--server", c.server.URL).stdout, "rebuilt them")
	})
	alerted := func() bool { return strings.Contains(c.exits(0, "alerts").stdout, "The log of events has lost") }
	testenv.Eventually(t, "the alert opens", alerted)
	c.says("repair", "Accepted the loss of 1 message of events", "No plan needs a repair")
	c.says("repair", "no loss to accept")
	testenv.Eventually(t, "the alert ends", func() bool { return !alerted() })
}

func TestALossOfFactsOfUnknownPlansIsAccepted(t *testing.T) {
	t.Parallel()
	// With its only verdict gone too, nothing shows whose fact the lost one was.
	fill := func(c live.Client) {
		c.Put(t, "p", live.Plan).Is(http.StatusCreated)
		c.Send(t, "p", live.Order("A", "2021-01-05", 1)).Is(http.StatusAccepted)
		c.SendDoomedOrder(t, "p", "2021-06-05")
	}
	c := terminalOf(t, live.StartDamaged(t, server.Config{}, fill, live.LoseLastFact, live.SpoilEvent("LOST")))
	contains(t, c.exits(1, "verify --name p").stdout, "nothing shows for which plans")
	c.exits(1, "ready")
	c.says("repair", "Accepted the loss of 1 message of facts", "send all facts since 20", "No plan needs a repair")
	c.says("verify --name p", "follows from")
	c.exits(0, "ready")
}
