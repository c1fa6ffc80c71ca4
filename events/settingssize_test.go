package events_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/timefence/timefence/events"
)

// Verify judges an old fact by the rules of its day, which differ in both directions.
func TestTheFirstReleaseLimitedOnlyTheTextOfSettings(t *testing.T) {
	settings := func(frozen int, rest string) events.Fact {
		return events.Fact{Type: events.TypePlanConfigured, Data: fmt.Appendf(nil, `{
			"calendar": {"period": "day", "start": "2024-01-01"}, "horizon": {"frozen": %d, "placing": [1]},
			"suppliers": [{"name": "acme", "share": 1, "lead_time": 3, "unit_cost": 10}],
			"economics": {"price": 30, "primary_backup": 14, "negotiated_backup": 13} %s}`, frozen, rest)}
	}
	longText := settings(3, strings.Repeat(" ", events.MaxDataSize))
	if _, err := longText.Decode(); err != nil {
		t.Errorf("today: %v", err)
	}
	if _, err := longText.DecodeFormat1(); err == nil {
		t.Error("the first release takes settings of over 256 KiB")
	}

	// Each 1e11 is stored as 100000000000.
	values := strings.Repeat("1e11,", 9_999) + "1"
	filter := strings.Repeat(`"`+strings.Repeat("x", 900)+`",`, 200) + `"y"`
	growing := settings(300, `, "simulation": {"demand": {"observed": [`+values+`]}},
		"files": {"orders": {"where": [{"column": "a", "values": [`+filter+`]}]}}`)
	if _, err := growing.Decode(); err == nil || !strings.Contains(err.Error(), "too large to store") {
		t.Errorf("today: got %v, want a refusal of the size", err)
	}
	if _, err := growing.DecodeFormat1(); err != nil {
		t.Errorf("the first release: %v", err)
	}
}
