package twin

import (
	"bytes"
	"fmt"
	"reflect"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// A scanner reads one field of every item in an event's list, such as the order's
// id in each entry of the journal. That field is the item's key.
//
// Finished orders are in no service's memory, so finding one means reading a
// plan's whole log. Walking the JSON's tokens is several times quicker than
// decoding it, even into a struct of one field. So a search scans for keys first,
// and decodes only the items that it wants.
type scanner struct {
	// payload, list and key are the names in JSON of the envelope's payload, of the
	// payload's list, and of an item's key.
	payload, list, key string
}

// These are the keys by which the log is searched.
var (
	entriesByOrder     = newScanner[events.Bookings, orderbook.Entry]("Entries", "Order")
	entriesByCycle     = newScanner[events.Bookings, orderbook.Entry]("Entries", "Cycle")
	verdictsByStatus   = newScanner[events.Judged, events.Verdict]("Verdicts", "Status")
	verdictsByAbout    = newScanner[events.Judged, events.Verdict]("Verdicts", "About")
	verdictsBySettings = newScanner[events.Judged, events.Verdict]("Verdicts", "Settings")
	verdictsByOverride = newScanner[events.Judged, events.Verdict]("Verdicts", "Override")
)

// isPresent reports whether an item has a value for its key.
func isPresent(key string) bool { return key != "" && key != "null" }

// newScanner takes the Go names of a payload's list and of its items' key. It gets
// their names in JSON from the structs' tags, so it follows a change of tag.
func newScanner[Payload, Item any](list, key string) scanner {
	return scanner{
		payload: jsonName[events.Envelope]("Data"),
		list:    jsonName[Payload](list),
		key:     jsonName[Item](key),
	}
}

// jsonName returns the name that a field's tag gives it. It panics if there is none,
// so a renamed field stops every test as it starts.
func jsonName[Struct any](fieldName string) string {
	field, _ := reflect.TypeFor[Struct]().FieldByName(fieldName)
	name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
	if name == "" {
		panic(fmt.Sprintf("%v has no field %s with a name in JSON", reflect.TypeFor[Struct](), fieldName))
	}
	return name
}

// scanned is one item of an event's list, of which only the key has been read.
type scanned struct {
	// key is the text of a string, or the JSON of any other value. It is empty where
	// the item lacks the field.
	key string
	// json is the whole item. It shares memory with the record.
	json jsontext.Value
	at   position
}

// scan passes a record's items to visit, in order, for as long as visit returns true.
// It fails if what it reads is not valid JSON of the expected shape.
func (s scanner) scan(record *bus.Record, visit func(scanned) bool) error {
	if err := s.scanList(record, visit); err != nil {
		return fmt.Errorf("plan %s, event %d: scan %s: %w", record.Plan, record.Sequence, record.Topic, err)
	}
	return nil
}

func (s scanner) scanList(record *bus.Record, visit func(scanned) bool) error {
	// The services write no name twice, and checking for that is slow.
	decoder := jsontext.NewDecoder(bytes.NewBuffer(record.Data), jsontext.AllowDuplicateNames(true))
	for _, name := range []string{s.payload, s.list} {
		if err := expect(decoder, '{'); err != nil {
			return err
		}
		found, err := seekMember(decoder, name)
		if err != nil || !found {
			return err
		}
	}

	if err := expect(decoder, '['); err != nil {
		return err
	}
	for index := 0; decoder.PeekKind() != ']'; index++ {
		item, err := s.scanItem(decoder, record.Data)
		if err != nil {
			return err
		}
		item.at = position{sequence: record.Sequence, index: index}
		if !visit(item) {
			break
		}
	}
	return nil
}

// scanItem reads the next object of a decoder whose whole input is data.
func (s scanner) scanItem(decoder *jsontext.Decoder, data []byte) (scanned, error) {
	if err := expect(decoder, '{'); err != nil {
		return scanned{}, err
	}
	start := decoder.InputOffset() - 1 // the opening brace

	var item scanned
	for {
		found, err := seekMember(decoder, s.key)
		if err != nil {
			return scanned{}, err
		}
		if !found {
			item.json = data[start:decoder.InputOffset()]
			return item, nil
		}
		item.key, err = readKey(decoder)
		if err != nil {
			return scanned{}, err
		}
	}
}

// seekMember reads on in an object up to the value of the named member. If it finds
// no such member, it reads to the end of the object.
func seekMember(decoder *jsontext.Decoder, name string) (found bool, err error) {
	for {
		token, err := decoder.ReadToken()
		if err != nil || token.Kind() == '}' {
			return false, err
		}
		if token.String() == name {
			return true, nil
		}
		// ReadValue passes over a nested value more quickly than SkipValue does.
		if _, err := decoder.ReadValue(); err != nil {
			return false, err
		}
	}
}

func readKey(decoder *jsontext.Decoder) (string, error) {
	if decoder.PeekKind() == '"' {
		token, err := decoder.ReadToken()
		return token.String(), err
	}
	value, err := decoder.ReadValue()
	return string(value), err
}

// expect reads one token, which must be of the given kind.
func expect(decoder *jsontext.Decoder, kind jsontext.Kind) error {
	token, err := decoder.ReadToken()
	if err != nil {
		return err
	}
	if token.Kind() != kind {
		return fmt.Errorf("%q holds %v, not %v", decoder.StackPointer(), token.Kind(), kind)
	}
	return nil
}
