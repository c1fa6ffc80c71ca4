package schemas_test

import (
	"go/doc"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/testenv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/invopop/jsonschema"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
)

const (
	planFile        = "plan.schema.json"
	definitionsFile = "definitions.schema.json"
	asyncAPIFile    = "asyncapi.yaml"
)

func eventName(eventType string) string { return strings.TrimPrefix(eventType, "timefence.") }
func eventFile(eventType string) string { return "events/" + eventName(eventType) + ".schema.json" }

// generate returns the content of every generated file, by path.
func generate(t *testing.T) map[string][]byte {
	src := &source{t: t, packages: map[string]bool{}}
	shared := &catalog{source: src, definitions: jsonschema.Definitions{}}
	documents := map[string]*schema{
		planFile: planSchema(src),
		definitionsFile: {
			Title:       "Timefence definitions",
			Description: "The parts that the schemas in events/ share.",
			Definitions: shared.definitions,
		},
	}
	fromEvent := *shared
	fromEvent.root = "../"
	fromEvent.definitionsPath = "../" + definitionsFile
	for _, topic := range events.Topics() {
		data := reflect.TypeOf(topic.New()).Elem()
		documents[eventFile(topic.Type())] = fromEvent.event(topic.Type(), reflect.TypeFor[events.Envelope](), data)
	}
	fromEvent.factData = true
	for _, fact := range events.FactTypes() {
		data := reflect.TypeOf(fact.New()).Elem()
		documents[eventFile(string(fact))] = fromEvent.event(string(fact), reflect.TypeFor[events.Fact](), data)
	}

	files := map[string][]byte{asyncAPIFile: asyncAPI(src)}
	for path, document := range documents {
		document.Version = jsonschema.Version
		text, err := json.Marshal(document, jsontext.WithIndent("  "))
		testenv.Check(t, err)
		files[path] = append(text, '\n')
	}
	return files
}

// catalog turns Go types into schemas, and defines each named type once.
type catalog struct {
	source      *source
	definitions jsonschema.Definitions
	// root is the path from the file being written to this directory, and
	// definitionsPath is the path from it to the file of the definitions.
	root, definitionsPath string
	// closed makes the schemas refuse unknown keys.
	closed bool
	// factData says that the schemas describe what a sender must give, in which a
	// quantity cannot be null.
	factData bool
}

// writeOut returns the full schema of a type, with references for the named types inside it.
func (c *catalog) writeOut(t reflect.Type) *schema {
	reflector := jsonschema.Reflector{
		Anonymous:                 true,
		DoNotReference:            true,
		AllowAdditionalProperties: !c.closed,
		Lookup:                    c.reference,
		Mapper:                    c.form,
		LookupComment:             c.source.comment,
	}
	s := reflector.ReflectFromType(t)
	s.ID, s.Version, s.Definitions = "", "", nil
	s = withShorthand(t, s)
	s.Description = c.source.comment(t, "")
	return s
}

// use refers to a type where it can, and writes it out otherwise.
func (c *catalog) use(t reflect.Type) *schema {
	if id := c.reference(t); id != "" {
		return &schema{Ref: id.String()}
	}
	return c.writeOut(t)
}

// reference returns where a type is defined, or nothing for one that is
// written out in place.
func (c *catalog) reference(t reflect.Type) jsonschema.ID {
	name := t.String()
	switch {
	case !isOurs(t), t.Kind() == reflect.Interface:
		return ""
	case isPlan(t):
		return jsonschema.ID(c.root + planFile)
	case implements[events.FactData](t):
		return ""
	case c.factData && t == reflect.TypeFor[engine.Figure]():
		name = "Quantity"
		c.definitions[name] = quantity()
	}
	if c.definitions[name] == nil {
		c.definitions[name] = new(schema) // a type may contain itself
		fromDefinitions := catalog{source: c.source, definitions: c.definitions, closed: c.closed}
		c.definitions[name] = fromDefinitions.writeOut(t)
	}
	return jsonschema.ID(c.definitionsPath + "#/$defs/" + name)
}

// isPlan reports whether a type's JSON is that of a plan file.
func isPlan(t reflect.Type) bool {
	return t == reflect.TypeFor[engine.Plan]() ||
		t == reflect.TypeFor[engine.Model]() ||
		t == reflect.TypeFor[events.PlanConfigured]()
}

// event returns the schema of a whole CloudEvent.
func (c *catalog) event(eventType string, envelope, data reflect.Type) *schema {
	content := c.use(data)
	content.Description = ""
	if c.factData && content.Properties != nil {
		c.boundQuantities(data, content)
	}
	s := &schema{
		Title:       eventType,
		Description: c.source.comment(data, ""),
		AllOf:       []*schema{c.use(envelope)},
		Properties:  jsonschema.NewProperties(),
	}
	s.Properties.Set("specversion", &schema{Const: events.SpecVersion})
	s.Properties.Set("type", &schema{Const: eventType})
	s.Properties.Set("data", content)
	return s
}

// boundQuantities gives a fact's quantities their bounds, where they are no Figures.
func (c *catalog) boundQuantities(data reflect.Type, content *schema) {
	bounded := func() string { return c.reference(reflect.TypeFor[engine.Figure]()).String() }
	amount, hasQuantity := content.Properties.Get("quantity")
	limit, hasLimit := content.Properties.Get("sales_limit")
	switch {
	case data == reflect.TypeFor[events.OrderShipped]():
		amount.Extras = map[string]any{"minimum": -engine.MaxQuantity, "maximum": engine.MaxQuantity}
	case hasQuantity:
		amount.Type = ""
		amount.Ref = bounded()
	case hasLimit:
		limit.Type = ""
		limit.AnyOf = []*schema{{Ref: bounded()}, {Type: "null"}}
	}
}

// planSchema refers to no other file, so that an editor needs only this one.
func planSchema(src *source) *schema {
	c := &catalog{source: src, definitions: jsonschema.Definitions{}, closed: true}
	s := c.writeOut(reflect.TypeFor[engine.Plan]())
	s.Title = "Timefence plan file"
	s.Description = synopsis(s.Description)
	s.Definitions = c.definitions
	c.setDefaults(s, reflect.ValueOf(engine.DefaultPlan()))
	return s
}

// setDefaults notes on each optional key the value that it has in a struct.
func (c *catalog) setDefaults(s *schema, defaults reflect.Value) {
	for field, value := range defaults.Fields() {
		property, ok := s.Properties.Get(jsonKey(field))
		if !ok {
			continue
		}
		optional := !slices.Contains(s.Required, jsonKey(field))
		section := c.definitions[field.Type.String()]
		isSection := value.Kind() == reflect.Struct && section.Properties != nil
		switch {
		// An optional section that has required keys is left out only as a whole.
		case isSection && (!optional || len(section.Required) == 0):
			c.setDefaults(section, value)
		case optional && !isAbsent(value):
			text, err := json.Marshal(value.Interface(), json.Deterministic(true))
			testenv.Check(c.source.t, err)
			property.Default = jsontext.Value(text)
		}
	}
}

// isAbsent reports whether a default means that the key has no value. A number or a
// bool that is zero is still a value.
func isAbsent(value reflect.Value) bool {
	switch value.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.String:
		return value.IsZero()
	default:
		return false
	}
}

// synopsis returns a comment's first sentence.
func synopsis(comment string) string { return new(doc.Package).Synopsis(comment) }
