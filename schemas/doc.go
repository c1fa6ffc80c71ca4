// Package schemas holds Timefence's formats for other programs to read:
//
//   - plan.schema.json is the JSON Schema of the plan file, for editors too.
//   - events/ has one for each event, as a whole CloudEvent, and
//     definitions.schema.json has the parts that they share.
//   - asyncapi.yaml says on which NATS subjects the events travel.
//
// The files are generated from the Go types and their comments. The generator
// is test code, so that no binary links it:
//
//	go test ./schemas -update
package schemas
