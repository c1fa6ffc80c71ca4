package events_test

import (
	"testing"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/testenv"
)

func TestAnUnreadableExtraDoesNotCostTheOrder(t *testing.T) {
	fact := events.Fact{
		Type: events.TypeOrderPlaced,
		Data: []byte(`{"order_id":"A","quantity":5,"customer":"Lakeside","priority":"high"}`),
	}
	data, err := fact.Decode()
	testenv.Check(t, err)
	const kept = `{"order_id":"A","quantity":5,"customer":"Lakeside"}`
	if got := string(testenv.JSON(t, data)); got != kept {
		t.Errorf("got %s, want %s", got, kept)
	}
	const note = "ignored: priority in data must be a whole number"
	if got := events.Ignored(data); got != note {
		t.Errorf("got %q, want %q", got, note)
	}
}

func TestFormat1KnowsNoExtrasAndNoNewTypes(t *testing.T) {
	placed := events.Fact{Type: events.TypeOrderPlaced, Data: []byte(`{"order_id":"A","quantity":5,"priority":0}`)}
	data, err := placed.DecodeFormat1()
	testenv.Check(t, err)
	if got := string(testenv.JSON(t, data)); got != `{"order_id":"A","quantity":5}` {
		t.Errorf("got %s, want no priority", got)
	}

	for _, fact := range []events.Fact{
		{Type: events.TypeOrderChanged, Data: []byte(`{"order_id":"A","reinstate":true}`)},
		{Type: events.TypeOrderChanged, Data: []byte(`{"order_id":"A","priority":0}`)},
		{Type: events.TypeOrderShipped, Data: []byte(`{"order_id":"A"}`)},
	} {
		_, err := fact.Decode()
		testenv.Check(t, err)
		if _, err := fact.DecodeFormat1(); err == nil {
			t.Errorf("format 1 takes %s %s", fact.Type, fact.Data)
		}
	}
}
