package schemas_test

import (
	"encoding"
	"reflect"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/invopop/jsonschema"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
)

type schema = jsonschema.Schema

// form returns the schema of a type whose JSON does not follow from its Go
// structure, and nil for any other.
func (c *catalog) form(t reflect.Type) *schema {
	switch t {
	case reflect.TypeFor[engine.Figure]():
		return &schema{AnyOf: []*schema{{Type: "number"}, {Type: "null"}}}
	case reflect.TypeFor[engine.Date]():
		return &schema{Type: "string", Pattern: `^([0-9]{4}-[0-9]{2}-[0-9]{2})?$`, Examples: []any{"2024-03-31"}}
	case reflect.TypeFor[engine.Zone]():
		return &schema{Type: "string", Examples: []any{"Europe/Oslo"}}
	case reflect.TypeFor[engine.Duration]():
		return &schema{Type: "string", Pattern: `^(0|([0-9]*\.?[0-9]+(ns|us|µs|ms|s|m|h))+)$`}
	case reflect.TypeFor[engine.Patience]():
		return &schema{AnyOf: []*schema{quantity(), {Const: engine.UnlimitedWord}, table(`^[0-9]+$`, quantity())}}
	case reflect.TypeFor[events.Line]():
		return &schema{AnyOf: []*schema{{Type: "string"}, {Type: "number"}}}
	case reflect.TypeFor[events.FactType]():
		// Not an enum: the verdict on a fact of an unknown type repeats that type.
		return &schema{Type: "string", Examples: c.source.constants(t)}
	case reflect.TypeFor[jsontext.Value]():
		return &schema{Comments: "any JSON value"}
	}
	switch {
	case !isOurs(t) && t.Kind() == reflect.Map && t.Key() == reflect.TypeFor[engine.Period]():
		return table(`^-?[0-9]+$`, c.use(t.Elem()))
	case !isOurs(t):
		return nil
	case implements[json.Marshaler](t), implements[json.MarshalerTo](t):
		c.source.t.Fatalf("%s writes its own JSON; give its schema in forms_test.go", t)
	case implements[encoding.TextMarshaler](t):
		return &schema{Type: "string"}
	case t.Kind() == reflect.String:
		return &schema{Type: "string", Enum: c.source.constants(t)}
	}
	return nil
}

// withShorthand adds the number that a plan file may give for a whole lead time.
func withShorthand(t reflect.Type, s *schema) *schema {
	if t != reflect.TypeFor[engine.LeadTime]() {
		return s
	}
	s.Description = ""
	return &schema{AnyOf: []*schema{{Type: "integer"}, s}}
}

func quantity() *schema {
	return &schema{Type: "number", Minimum: "0", Extras: map[string]any{"maximum": engine.MaxQuantity}}
}

func table(keyPattern string, value *schema) *schema {
	return &schema{Type: "object", PropertyNames: &schema{Pattern: keyPattern}, AdditionalProperties: value}
}

func implements[I any](t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[I]())
}
