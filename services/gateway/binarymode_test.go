package gateway_test

import (
	"fmt"
	"net/http"
	"strconv"
	"testing"
)

func TestBinaryModeUnquotesAndDecodesItsHeaders(t *testing.T) {
	t.Parallel()
	const path = "/v1/plans/p/events?wait=true"
	order := func(id string) string { return fmt.Sprintf(`{"order_id": %q, "quantity": 1}`, id) }
	binary := started(t).With("ce-specversion", "1.0").With("ce-source", "/erp").
		With("ce-type", "timefence.order.placed")

	for header, id := range map[string]string{
		`"a b"`:          `a b`,
		`"c\"d\\e\f"`:    `c"d\ef`,
		`"g%20h"`:        `g h`,
		`%22i%22`:        `"i"`, // Unquoting comes first.
		`j%2520`:         `j%20`,
		`k+l%e2%82%ac`:   `k+l€`,
		`100%`:           `100%`, // The Go SDK encodes nothing, so it sends this and the next.
		`5% of%20m`:      `5% of%20m`,
		`"n`:             `"n`,
		`"o" and "p"`:    `"o" and "p"`,
		`"q\"`:           `"q\"`,
		`7" disc\player`: `7" disc\player`,
	} {
		binary.With("ce-id", header).Do(t, http.MethodPost, path, order(id)).
			Holds(`{"facts": [{"id": ` + strconv.Quote(id) + `, "status": "accepted"}]}`)
	}

	binary.With("ce-specversion", `"1%2E0"`).With("ce-id", "all").With("ce-source", `"%2Ferp"`).
		With("ce-type", `"timefence%2Eorder.placed"`).With("ce-time", `"2021-01-05T00%3A30:00+03:00"`).
		With("ce-authid", `"caf%C3%A9"`).With("ce-dataversion", `"%31"`).Do(t, http.MethodPost, path, order("all")).
		Holds(`{"facts": [{"source": "/erp", "time": "2021-01-05T00:30:00+03:00", "by": "café",
			"status": "accepted"}]}`)

	// No other header is touched. If this Content-Type were, it would mean structured mode.
	binary.With("ce-id", "others").With("Timefence-User", `"a%20b"`).
		With("Content-Type", "application%2Fcloudevents+json").Do(t, http.MethodPost, path, order("others")).
		Holds(`{"facts": [{"by": "\"a%20b\"", "status": "accepted"}]}`)

	binary.With("ce-id", "%C0%A0").Do(t, http.MethodPost, path, order("bad")).
		Problem(http.StatusBadRequest, "ce-id is not UTF-8")
}
