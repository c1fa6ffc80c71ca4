package gateway

import (
	"io"
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/engine"
)

const bearerScheme = "token"

func apiConfig() huma.Config {
	config := huma.DefaultConfig("Timefence", "1")
	config.Info.Description = "Feeds and reads live plans. Errors are RFC 9457 problem documents. " +
		"schemas/ holds the JSON Schemas of the plan file and of each event."
	// The stock documentation page loads from a CDN, and the hook would add a
	// $schema key to every answer.
	config.DocsPath, config.SchemasPath, config.CreateHooks = "", "", nil

	config.Transformers = []huma.Transformer{dropEcho}

	format := huma.Format{
		Marshal: func(w io.Writer, v any) error {
			if err := json.MarshalWrite(w, v, json.Deterministic(true), jsontext.AllowInvalidUTF8(true)); err != nil {
				return err
			}
			_, err := io.WriteString(w, "\n")
			return err
		},
		Unmarshal: func(data []byte, v any) error { return json.Unmarshal(data, v) },
	}
	config.Formats = map[string]huma.Format{"application/json": format, "json": format}

	schemas := huma.NewMapRegistry("#/components/schemas/", schemaName)
	schemas.RegisterTypeAlias(reflect.TypeFor[engine.Figure](), reflect.TypeFor[figureSchema]())
	schemas.RegisterTypeAlias(reflect.TypeFor[engine.Model](), reflect.TypeFor[planSchema]())
	config.Components.Schemas = schemas
	config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{
		bearerScheme: {Type: "http", Scheme: "bearer", Description: "Needed where the server has tokens. Each route names its least role."},
	}
	return config
}

// refineSchemas corrects what huma assumes: our lists are never null, and an
// answer may gain fields in a later release, while a request may hold no others.
func refineSchemas(document *huma.OpenAPI) {
	requests := map[*huma.Schema]bool{}
	for _, item := range document.Paths {
		for _, op := range []*huma.Operation{item.Get, item.Put, item.Post, item.Delete} {
			if op == nil {
				continue
			}
			for _, parameter := range op.Parameters {
				parameter.Schema.Nullable = false
			}
			if op.RequestBody != nil {
				for _, media := range op.RequestBody.Content {
					requests[document.Components.Schemas.SchemaFromRef(media.Schema.Ref)] = true
				}
			}
		}
	}
	for _, schema := range document.Components.Schemas.Map() {
		if !requests[schema] {
			schema.AdditionalProperties = nil
		}
		for _, property := range schema.Properties {
			property.Nullable = property.Nullable && property.Type != huma.TypeArray
		}
	}
}

// schemaName tells the engine's lower-level types from the API's own.
func schemaName(t reflect.Type, hint string) string {
	name := huma.DefaultSchemaNamer(t, hint)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if pkg := path.Base(t.PkgPath()); slices.Contains([]string{"supply", "planfile", "sim", "optimize", "analysis", "optimizer", "nervousness", "orderbook", "monitor", "backup"}, pkg) {
		return strings.ToUpper(pkg[:1]) + pkg[1:] + name
	}
	return name
}

type figureSchema float64

func (figureSchema) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeNumber, Nullable: true}
}

type planSchema struct{}

func (planSchema) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeObject, Description: "A plan file; see schemas/plan.schema.json."}
}
