package gateway

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/gateway/internal/params"
)

// addEvents adds the routes that take facts as CloudEvents, and list them.
func (g *Gateway) addEvents() {
	onPlan(g, operation{
		id:      "sendEvents",
		method:  http.MethodPost,
		path:    "/events",
		role:    access.Feed,
		summary: "Send orders, forecasts, purchases and other facts as CloudEvents",
		details: "The body is one event, or a JSON array of events. In CloudEvents' binary mode it is one event's " +
			"data, and the `ce-` headers hold the event's attributes. Each of those is unquoted, and then " +
			"percent-decoded once.\n\n" +
			"A 202 means that all the events are on disk. The plan may still reject one, such as the cancellation " +
			"of an unknown order: use `wait`, or `GET /v1/plans/{plan}/facts`, to find out. After a 4xx, no event " +
			"was stored. After a 503, some may have been, so send them all again. That is safe, because an event " +
			"with the `source` and `id` of an earlier one is a duplicate, and has no effect.\n\n" +
			"Events that change settings, close periods, override limits, answer proposals or drop simulated " +
			"purchases need the `plan` role. After settings that turn `supply.receipts` to `reported`, the server " +
			"stores a `timefence.simulated.dropped` of its own.",
		status:   http.StatusAccepted,
		maxBody:  maxEventsBody,
		consumes: eventsContent(),
		prepare:  decodeEventHeaders,
	}, sendEvents)

	onPlan(g, operation{
		id:      "listFacts",
		method:  http.MethodGet,
		path:    "/facts",
		role:    access.Read,
		summary: "List the facts that a plan has received, with the status of each",
		details: "The oldest come first. A fact that was not accepted has a `reason`.",
	}, listFacts)
}

// eventsContent describes the three modes in which CloudEvents travel over HTTP:
// structured, batched and binary.
func eventsContent() content {
	event := &huma.Schema{
		Type:        huma.TypeObject,
		Description: "A CloudEvent 1.0 in JSON. schemas/events/ has a schema for each type of event.",
	}
	batch := &huma.Schema{Type: huma.TypeArray, Items: event, MaxItems: new(events.MaxBatch)}
	data := &huma.Schema{
		Type:        huma.TypeObject,
		Description: "In binary mode, the `data` of one event. The `ce-` headers hold the rest of it.",
	}
	return content{
		"application/cloudevents+json":       {Schema: event},
		"application/cloudevents-batch+json": {Schema: batch},
		"application/json":                   {Schema: data},
	}
}

type eventsInput struct {
	params.Named
	Wait bool `query:"wait" doc:"Waits until the plan has checked the events, and returns the status of each. By default, the response comes as soon as they are stored."`

	SpecVersion string `header:"ce-specversion" doc:"Set it to 1.0 to send one event in binary mode, with its data as the body. All ce- headers are ignored without it, or if the Content-Type begins with application/cloudevents."`
	ID          string `header:"ce-id" doc:"The event's id, which must be unique within its source. Required in binary mode."`
	Source      string `header:"ce-source" doc:"The system that sends the event, such as /erp. Required in binary mode."`
	Type        string `header:"ce-type" doc:"The event's type, such as timefence.order.placed. Required in binary mode."`
	Time        string `header:"ce-time" doc:"When the event happened in the business, as an RFC 3339 timestamp. Without it, the event belongs to the open period."`
	AuthID      string `header:"ce-authid" doc:"Name to record as the event's sender. If the server uses tokens, it records the token's name instead."`
	DataVersion int    `header:"ce-dataversion" doc:"Version of the schema that the event's data follows. It may be omitted, as 1 is the only version."`
	ContentType string `header:"Content-Type" hidden:"true"`

	RawBody []byte
}

// stored is the response to sendEvents.
type stored struct {
	Stored   int         `json:"stored" doc:"Number of events that were stored, including any duplicates."`
	Sequence uint64      `json:"sequence" doc:"Position, in the server's log of facts, of the message that holds the last event."`
	Facts    []twin.Fact `json:"facts,omitzero" doc:"Status of each event, in the order in which they were sent. Present only with wait=true."`
}

func sendEvents(ctx context.Context, plan *twin.Plan, in *eventsInput) (stored, error) {
	facts, err := in.parseFacts()
	if err != nil {
		return stored{}, err
	}
	caller := access.CallerOf(ctx)
	if err := checkMaySend(caller, facts); err != nil {
		return stored{}, err
	}
	recordSender(caller, facts)

	result := stored{Stored: len(facts)}
	if in.Wait {
		result.Sequence, result.Facts, err = plan.SendAndWait(ctx, facts)
	} else {
		result.Sequence, err = plan.Send(ctx, facts)
	}
	return result, err
}

// checkMaySend returns a 403 error for the first fact that needs a higher role than
// the caller has.
func checkMaySend(caller access.Caller, facts []events.Fact) error {
	for i := range facts {
		if role := roleToSend(facts[i].Type); caller.Role < role {
			detail := fmt.Sprintf("event %d is a %s: %s", i+1, facts[i].Type, missingRoleMessage(caller, role))
			return huma.Error403Forbidden(detail)
		}
	}
	return nil
}

// roleToSend returns the lowest role that may send a type of fact. A planner's
// decisions need the plan role as events, just as they do on their own routes.
func roleToSend(factType events.FactType) access.Role {
	switch factType {
	case events.TypePlanConfigured, events.TypePeriodTicked, events.TypeLimitOverridden,
		events.TypeProposalApproved, events.TypeProposalRejected, events.TypeSimulatedDropped:
		return access.Plan
	default:
		return access.Feed
	}
}

// recordSender puts the caller's name on the facts. A token's name replaces the one
// that an event claims. A name that the caller merely states only fills a gap.
func recordSender(caller access.Caller, facts []events.Fact) {
	for i := range facts {
		if caller.Proven || facts[i].AuthID == "" {
			facts[i].AuthID = caller.Name
		}
	}
}

// parseFacts returns the request's events, or the error of the first malformed one.
func (in *eventsInput) parseFacts() ([]events.Fact, error) {
	body := in.RawBody
	if in.isBinaryMode() {
		structured, err := in.toStructuredMode()
		if err != nil {
			return nil, err
		}
		body = structured
	}
	parsed := events.ParseFacts(body)
	facts := make([]events.Fact, len(parsed))
	for i, entry := range parsed {
		switch {
		case errors.Is(entry.Err, events.ErrBatchTooLong):
			return nil, fault.TooLarge.Wrap(entry.Err)
		case entry.Err != nil:
			return nil, fault.Invalid.Errorf("event %d: %w", i+1, entry.Err)
		}
		facts[i] = entry.Fact
	}
	return facts, nil
}

type factsInput struct {
	params.Named
	params.Paged
	Status events.Status `query:"status" enum:"accepted,duplicate,waiting,rejected" doc:"Lists only the facts with this status. An accepted fact has taken effect. A duplicate repeats an earlier fact, or asks for what is already so. A waiting fact is held until its period opens, or until the plan, order or purchase that it concerns exists. A rejected fact cannot be used: correct it, and send it with a new id."`
}

func listFacts(ctx context.Context, plan *twin.Plan, in *factsInput) (twin.Page[twin.Fact], error) {
	return plan.Facts(ctx, in.Status, in.Paging())
}
