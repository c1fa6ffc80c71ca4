package gateway

import (
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/timefence/timefence/engine"
)

// newSchemaRegistry returns the registry in which huma collects the schemas that
// it derives from Go types. Two types write their own JSON, so their schemas are
// given by hand.
func newSchemaRegistry() huma.Registry {
	registry := huma.NewMapRegistry("#/components/schemas/", schemaName)
	registry.RegisterTypeAlias(reflect.TypeFor[engine.Figure](), reflect.TypeFor[figureSchema]())
	registry.RegisterTypeAlias(reflect.TypeFor[engine.Model](), reflect.TypeFor[planSchema]())
	return registry
}

// prefixedPackages are the packages whose name begins the schema names of their
// types. The prefix keeps apart types that share a name, such as twin.Proposal and
// supply.Proposal.
var prefixedPackages = []string{
	"analysis", "backup", "monitor", "nervousness", "optimize", "optimizer", "orderbook", "planfile", "sim", "supply",
}

// schemaName returns the name of a Go type's schema in the OpenAPI document. That
// is the type's name, after its package's name if the package is one of
// prefixedPackages: supply.Proposal becomes SupplyProposal.
//
// Schema names therefore come from Go names. Renaming a type or a package, or
// moving a type to another package, can change them, and with them the type names
// in every client that is generated from the document.
func schemaName(t reflect.Type, hint string) string {
	name := huma.DefaultSchemaNamer(t, hint)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	pkg := path.Base(t.PkgPath())
	if !slices.Contains(prefixedPackages, pkg) {
		return name
	}
	return strings.ToUpper(pkg[:1]) + pkg[1:] + name
}

// refineSchemas corrects two of huma's assumptions, once all routes are added.
// Huma lets every list be null, but ours never are. It also forbids unknown fields
// everywhere. That is right for a request, but a response may gain fields in a
// later release.
func refineSchemas(document *huma.OpenAPI) {
	schemas := document.Components.Schemas
	isRequestBody := map[*huma.Schema]bool{}
	for _, op := range operationsOf(document) {
		for _, parameter := range op.Parameters {
			parameter.Schema.Nullable = false
		}
		if op.RequestBody == nil {
			continue
		}
		for _, media := range op.RequestBody.Content {
			isRequestBody[schemas.SchemaFromRef(media.Schema.Ref)] = true
		}
	}

	describeCover(schemas)
	for _, schema := range schemas.Map() {
		if !isRequestBody[schema] {
			schema.AdditionalProperties = nil
		}
		for _, property := range schema.Properties {
			if property.Type == huma.TypeArray {
				property.Nullable = false
			}
		}
	}
}

// describeCover adds the cover to the schemas of a search's best and present policy.
// analysis.Optimum writes it there by its own method, which huma does not see.
func describeCover(schemas huma.Registry) {
	for _, name := range []string{"OptimumPolicyStruct", "ChoicePolicyStruct"} {
		// A gateway that serves only the probes has neither schema.
		if policy := schemas.Map()[name]; policy != nil {
			policy.Properties["cover"] = &huma.Schema{Type: huma.TypeNumber, Format: "double"}
		}
	}
}

// operationsOf returns a document's operations, in no particular order.
func operationsOf(document *huma.OpenAPI) []*huma.Operation {
	var operations []*huma.Operation
	for _, item := range document.Paths {
		for _, op := range []*huma.Operation{item.Get, item.Put, item.Post, item.Delete} {
			if op != nil {
				operations = append(operations, op)
			}
		}
	}
	return operations
}

// figureSchema describes an [engine.Figure], which is null in JSON if it is undefined.
type figureSchema float64

func (figureSchema) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeNumber, Nullable: true}
}

// planSchema describes an [engine.Model], which is a plan file in JSON.
type planSchema struct{}

func (planSchema) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{
		Type:        huma.TypeObject,
		Description: "A plan's settings, in the form of a plan file. schemas/plan.schema.json describes every key.",
	}
}

// fileSchema describes a body, or a part of a form, that is a file.
func fileSchema(description string) *huma.Schema {
	return &huma.Schema{Type: huma.TypeString, Format: "binary", Description: description}
}
