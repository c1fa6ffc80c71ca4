package gateway

import (
	"io"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// bearerScheme is the name of the security scheme in the OpenAPI document.
const bearerScheme = "token"

// apiDescription opens the OpenAPI document. It is Markdown, and defines the words
// that the routes' descriptions use.
const apiDescription = `Timefence keeps rolling production plans for build-to-order manufacturers.
Use this API to send it orders, shipments, forecasts and purchases, and to read what to build and what to buy.

To connect an ERP, create a plan with PUT /v1/plans/{plan}. Then send each change to POST /v1/plans/{plan}/events,
or upload exported files to POST /v1/plans/{plan}/import. After a period is closed, read what to buy from
GET /v1/plans/{plan}/proposals.

These terms are used throughout:

- A **plan** covers one product family. Its settings are written as a **plan file**, in YAML or JSON.
- A **period** is the plan's unit of time, with a name such as 2024-03 or 2024-W13. The **open period** is the
  earliest one that has not been closed.
- A **fact** is one input to a plan, such as a new order or a change of settings. Each is stored as a CloudEvent.
- **Closing** a period runs one planning **cycle**. The cycle adds a row to the **ledger**, the plan's permanent
  record of results. It also makes a new **version** of the plan: the quantity to build in each coming period.
- The nearest periods are **frozen**, and take no new orders. As a period freezes, its orders are cut to its
  **sales limit**. The excess is **delayed** by a period, **rescued** with parts from a backup supplier, or **lost**.
- The **backlog** is what closed periods should have built or shipped, and have not. Its orders are **late**.
- An **override** is a planner's limit on one period, such as 0 for a shutdown.
- A **proposal** is a purchase of parts that a cycle recommends, for a planner to approve or reject.
- **Nervousness** is how much a plan changes from version to version. **Churn** is one measure of it: the share of
  the expected quantities that moved since the previous version.

Errors are RFC 9457 problem documents. A response may gain fields in a later release, so ignore those that you do
not know. The schemas/ folder of Timefence's source holds the JSON Schemas of the plan file and of each event.`

const bearerDescription = "If the server is configured with tokens, send a token's secret as " +
	"`Authorization: Bearer SECRET`. A token has one of three roles, each of which includes those before it: " +
	"`read`, `feed` and `plan`. Each route names the lowest role that may call it. " +
	"A server without tokens answers only requests addressed to localhost or a loopback address, and allows them all."

// apiConfig returns huma's settings: how it encodes bodies, and how it writes the
// OpenAPI document.
func apiConfig() huma.Config {
	config := huma.DefaultConfig("Timefence", "1")
	config.Info.Description = apiDescription

	// Huma's documentation page would load its scripts from a CDN.
	config.DocsPath = ""
	// Huma's default hook would add to every response a $schema key, which links to
	// a schema under SchemasPath.
	config.CreateHooks = nil
	config.SchemasPath = ""

	format := huma.Format{Marshal: writeJSON, Unmarshal: readJSON}
	config.Formats = map[string]huma.Format{"application/json": format, "json": format}
	config.Transformers = []huma.Transformer{dropEchoedValues}

	config.Components.Schemas = newSchemaRegistry()
	config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{
		bearerScheme: {Type: "http", Scheme: "bearer", Description: bearerDescription},
	}
	return config
}

// writeJSON writes a response as one line, with the keys of maps in sorted order.
// It tolerates invalid UTF-8, which an error may quote from the request.
func writeJSON(w io.Writer, value any) error {
	if err := json.MarshalWrite(w, value, json.Deterministic(true), jsontext.AllowInvalidUTF8(true)); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n")
	return err
}

func readJSON(data []byte, value any) error { return json.Unmarshal(data, value) }
