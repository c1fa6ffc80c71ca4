package schemas_test

import (
	"bytes"
	"reflect"
	"strings"
	"testing"
	"text/template"

	"github.com/timefence/timefence/internal/testenv"

	"github.com/timefence/timefence/events"
)

// Where a durable reader finds the derived events.
const (
	eventStream = "TIMEFENCE_EVENTS"
	eventFilter = "timefence.log.*.{plan}.{topic}"
)

// asyncAPI fills the template in testdata with a message for every event.
func asyncAPI(src *source) []byte {
	type message struct{ Type, Name, File, Summary, Subject string }
	describe := func(eventType, subject string, data reflect.Type) message {
		return message{
			Type:    eventType,
			Name:    eventName(eventType),
			File:    eventFile(eventType),
			Summary: synopsis(src.comment(data.Elem(), "")),
			Subject: subject,
		}
	}
	api := struct {
		Version, MaxBatch            int
		Stream, Filter, FactsSubject string
		Facts, Derived               []message
	}{
		Version: events.DataVersion, MaxBatch: events.MaxBatch,
		Stream: eventStream, Filter: eventFilter, FactsSubject: events.FactsSubject("{plan}"),
	}
	for _, fact := range events.FactTypes() {
		api.Facts = append(api.Facts, describe(string(fact), api.FactsSubject, reflect.TypeOf(fact.New())))
	}
	for _, topic := range events.Topics() {
		if topic == events.LogWithdrawn {
			continue // it is only kept, and never announced
		}
		api.Derived = append(api.Derived, describe(topic.Type(), topic.Subject("{plan}"), reflect.TypeOf(topic.New())))
	}
	layout, err := template.ParseFiles("testdata/" + asyncAPIFile + ".tmpl")
	testenv.Check(src.t, err)
	var text bytes.Buffer
	testenv.Check(src.t, layout.Execute(&text, api))
	return text.Bytes()
}

func TestAsyncAPIReferencesResolve(t *testing.T) {
	t.Parallel()
	api := parseYAML(t, read(t, asyncAPIFile))
	referred := map[string]bool{}
	for _, node := range objects(api) {
		target, ok := node["$ref"].(string)
		if !ok {
			continue
		}
		referred[target] = true
		if pointer, local := strings.CutPrefix(target, "#/"); local && lookUp(api, pointer) == nil {
			t.Errorf("%s leads nowhere", target)
		}
	}
	schemas := published()
	for target := range referred {
		if !strings.HasPrefix(target, "#/") {
			schemas.compile(t, target) // which follows the file's own references
		}
	}
	for _, eventType := range eventTypes() {
		announced := eventType != events.LogWithdrawn.Type()
		if offered := referred[eventFile(eventType)]; offered != announced {
			t.Errorf("a message refers to %s: %t, want %t", eventFile(eventType), offered, announced)
		}
	}
}
