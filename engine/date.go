package engine

import (
	"fmt"
	"time"
)

// Date is a calendar day with no time zone. The zero Date means "none".
type Date int32

const (
	secondsPerDay = 24 * 60 * 60
	// unixEpoch is 1970-01-01, counting 0001-01-01 as day 1.
	unixEpoch Date = 719163
)

// NewDate returns the given day, normalized as [time.Date] does.
func NewDate(year int, month time.Month, day int) Date {
	return unixEpoch + Date(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix()/secondsPerDay)
}

// DateOf returns the day that t shows in its own location.
func DateOf(t time.Time) Date { return NewDate(t.Date()) }

// ParseDate reads a day written as 2024-03-31.
func ParseDate(text string) (Date, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil || t.Year() < 1 {
		return 0, fmt.Errorf("%q is not a date; write it like 2024-03-31", text)
	}
	return DateOf(t), nil
}

// UTC returns the start of the day in UTC.
func (d Date) UTC() time.Time { return time.Unix(int64(d-unixEpoch)*secondsPerDay, 0).UTC() }

// In returns the first instant of the day in a location.
func (d Date) In(location *time.Location) time.Time {
	year, month, day := d.UTC().Date()
	t := time.Date(year, month, day, 0, 0, 0, 0, location)
	// Where daylight saving skips midnight, t may fall on the evening before.
	if t.Day() != day {
		_, t = t.ZoneBounds()
	}
	// Where it repeats midnight, t may be the second one.
	if before := t.Add(-time.Nanosecond); before.Day() == day {
		_, offset := before.Zone()
		t = d.UTC().Add(-time.Duration(offset) * time.Second).In(location)
	}
	return t
}

// monday returns the first day of d's ISO week. Day 1 was a Monday.
func (d Date) monday() Date { return d - (d-1)%7 }

func (d Date) String() string {
	if d == 0 {
		return ""
	}
	return d.UTC().Format(time.DateOnly)
}

// MarshalText writes the day as 2024-03-31.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads what [ParseDate] reads, and an empty text as no date.
func (d *Date) UnmarshalText(text []byte) (err error) {
	if len(text) == 0 {
		*d = 0
		return nil
	}
	*d, err = ParseDate(string(text))
	return err
}
