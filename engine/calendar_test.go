package engine_test

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/timefence/timefence/engine"
)

func periods(t failer, unit engine.Unit, start, zone string) engine.Periods {
	t.Helper()
	calendar := engine.Calendar{Period: unit, Start: start}
	if err := calendar.Timezone.UnmarshalText([]byte(zone)); err != nil {
		t.Fatalf("%v", err)
	}
	return calendar.Periods()
}

func TestPeriodOfAnInstant(t *testing.T) {
	tests := []struct {
		unit                 engine.Unit
		start, zone, instant string
		want                 engine.Period
		label                string
	}{
		{engine.Day, "2024-02-28", "UTC", "2024-03-01T00:00:00Z", 2, "2024-03-01"},
		{engine.Day, "2024-01-01", "UTC", "2023-12-31T23:59:59Z", -1, "2023-12-31"},
		{engine.Week, "2024-W52", "UTC", "2024-12-29T23:59:59Z", 0, "2024-W52"},
		{engine.Week, "2024-W52", "UTC", "2024-12-30T00:00:00Z", 1, "2025-W01"},
		{engine.Week, "2020-W52", "UTC", "2021-01-03T12:00:00Z", 1, "2020-W53"},
		{engine.Week, "2020-W53", "UTC", "2021-01-04T00:00:00Z", 1, "2021-W01"},
		{engine.Week, "2024-01-03", "UTC", "2023-12-31T12:00:00Z", -1, "2023-W52"},
		{engine.Month, "2024-01", "UTC", "2025-03-15T00:00:00Z", 14, "2025-03"},
		{engine.Month, "2024-01-20", "UTC", "2024-01-01T00:00:00Z", 0, "2024-01"},
		{engine.Month, "2024-01", "UTC", "1969-12-31T12:00:00Z", -649, "1969-12"},
		{engine.Month, "2024-01", "Africa/Addis_Ababa", "2024-02-01T00:30:00+03:00", 1, "2024-02"},
		{engine.Month, "2024-01", "UTC", "2024-02-01T00:30:00+03:00", 0, "2024-01"},
		{engine.Month, "2024-01", "America/New_York", "2024-02-01T04:59:59Z", 0, "2024-01"},
		{engine.Quarter, "2024-Q4", "UTC", "2025-04-01T00:00:00Z", 2, "2025-Q2"},
		{engine.Quarter, "2024-q1", "UTC", "2023-10-01T00:00:00Z", -1, "2023-Q4"},
	}
	for _, test := range tests {
		instant, err := time.Parse(time.RFC3339, test.instant)
		if err != nil {
			t.Fatal(err)
		}
		p := periods(t, test.unit, test.start, test.zone)
		if got := p.At(instant); got != test.want || p.Label(got) != test.label {
			t.Errorf("%+v: got period %d, %s", test, got, p.Label(got))
		}
	}
}

func TestDaysUnderDaylightSaving(t *testing.T) {
	tests := []struct {
		name, zone, day, begins string
		hours                   float64
	}{
		{"spring", "Europe/Oslo", "2024-03-31", "2024-03-30T23:00:00Z", 23},
		{"autumn", "Europe/Oslo", "2024-10-27", "2024-10-26T22:00:00Z", 25},
		{"midnight skipped, west", "America/Sao_Paulo", "2018-11-04", "2018-11-04T03:00:00Z", 23},
		{"midnight skipped, east", "Asia/Beirut", "2024-03-31", "2024-03-30T22:00:00Z", 23},
		{"midnight twice, west", "America/Havana", "2023-11-05", "2023-11-05T04:00:00Z", 25},
		{"midnight twice, east", "Asia/Amman", "2021-10-29", "2021-10-28T21:00:00Z", 25},
		{"day skipped", "Pacific/Apia", "2011-12-30", "2011-12-30T10:00:00Z", 0},
	}
	for _, test := range tests {
		p := periods(t, engine.Day, test.day, test.zone)
		begins, hours := p.Begin(0).UTC().Format(time.RFC3339), p.Begin(1).Sub(p.Begin(0)).Hours()
		if begins != test.begins || hours != test.hours {
			t.Errorf("%+v: begins %s and lasts %v hours", test, begins, hours)
		}
	}
}

func TestBadLabels(t *testing.T) {
	for unit, labels := range map[engine.Unit][]string{
		engine.Day:     {"", "2023-02-29", "2024-03", "31/03/2024"},
		engine.Week:    {"2024-W53", "2024-W00", "2024-W1", "2024-13", "2024-Q1"},
		engine.Month:   {"2024-13", "2024-00", "2024-3", "24-03", "2024-W03", "0000-01", "2024"},
		engine.Quarter: {"2024-Q0", "2024-Q5", "2024-01", "2024-QQ1"},
	} {
		for _, label := range labels {
			if day, err := unit.Parse(label); err == nil {
				t.Errorf("%s %q was read as %v", unit, label, day)
			}
		}
	}
}

func TestUnknownZones(t *testing.T) {
	for _, name := range []string{"Local", "Mars/Olympus", "+03:00"} {
		if new(engine.Zone).UnmarshalText([]byte(name)) == nil {
			t.Errorf("%q was accepted", name)
		}
	}
}

func TestLabelsAndBoundariesAgree(t *testing.T) {
	units := rapid.SampledFrom([]engine.Unit{engine.Day, engine.Week, engine.Month, engine.Quarter})
	zones := rapid.SampledFrom([]string{"UTC", "Asia/Kathmandu", "America/Sao_Paulo", "America/Havana", "Asia/Amman"})
	rapid.Check(t, func(t *rapid.T) {
		start := engine.NewDate(1990, time.January, rapid.IntRange(1, 20_000).Draw(t, "start"))
		p := periods(t, units.Draw(t, "unit"), start.String(), zones.Draw(t, "zone"))
		first := engine.Period(rapid.IntRange(-400, 400).Draw(t, "period"))
		for j := first; j < first+100; j++ {
			if got, err := p.Parse(p.Label(j)); got != j || err != nil {
				t.Fatalf("%s reads back as %d, not %d: %v", p.Label(j), got, j, err)
			}
			if begin := p.Begin(j); p.At(begin) != j || p.At(begin.Add(-time.Nanosecond)) != j-1 {
				t.Fatalf("%s does not begin at %v", p.Label(j), begin)
			}
		}
	})
}
