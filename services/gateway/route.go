package gateway

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/twin"
)

// Limits on the size of a request's body, in bytes.
const (
	defaultMaxBody = 1 << 20
	maxEventsBody  = 16 << 20
	maxUpload      = 256 << 20
)

// Limits on a request's time. A limit applies once while huma reads the body, and
// then again to the handler's work.
const (
	defaultTimeout = time.Minute
	longTimeout    = 15 * time.Minute
)

// planPath begins the path of every route that concerns one plan.
const planPath = "/v1/plans/{plan}"

// operation declares one route of the API. [handle] or [onPlan] pairs it with a
// handler, from whose input and output types huma derives the route's parameters
// and schemas.
type operation struct {
	// id is the operation's id in the OpenAPI document.
	id     string
	method string
	path   string
	// role is the lowest role that may call the route. If it is left out, the route
	// is open to anyone.
	role access.Role

	// summary is the route's one-line title, and details is optional Markdown. Both
	// are for a reader who knows no more of Timefence than [apiDescription] tells.
	summary string
	details string

	status  int           // of a success; 200 by default
	maxBody int64         // defaultMaxBody by default
	timeout time.Duration // defaultTimeout by default

	// consumes describes a request body that the handler parses by itself, and
	// produces a response body that is not JSON. Most routes need neither.
	consumes content
	produces content
	// prepare, if set, runs before huma reads the parameters.
	prepare middleware
}

// content maps each media type that a body may have to its schema.
type content map[string]*huma.MediaType

// jsonResponse is a handler's output: a status, and a body for huma to encode.
type jsonResponse[T any] struct {
	Status int
	Body   T
}

// okResponse returns a response with the status 200.
func okResponse[T any](body T) *jsonResponse[T] {
	return &jsonResponse[T]{Status: http.StatusOK, Body: body}
}

// handle registers a route. It enforces the operation's role and limits, and turns
// the handler's errors into problem documents. If the handler returns an error,
// its output is ignored.
func handle[In, Out any](g *Gateway, op operation, handler func(context.Context, *In) (*Out, error)) {
	described := op.describe()
	described.Middlewares = huma.Middlewares{g.requireRole(op.role), g.limitBody(described.MaxBodyBytes)}
	if op.prepare != nil {
		described.Middlewares = append(described.Middlewares, op.prepare)
	}

	huma.Register(g.api, described, func(ctx context.Context, in *In) (*Out, error) {
		ctx, cancel := context.WithTimeout(ctx, cmp.Or(op.timeout, defaultTimeout))
		defer cancel()
		out, err := handler(ctx, in)
		if err != nil {
			return nil, g.problem(ctx, err)
		}
		return out, nil
	})

	// Huma adds this media type to every body that it does not parse.
	delete(op.consumes, "application/octet-stream")
}

// planInput is a pointer to an input type that embeds params.Named.
type planInput[In any] interface {
	*In
	PlanName() string
}

// onPlan registers a route that concerns one plan and responds with JSON. The
// operation's path is relative to [planPath]. The handler gets the plan that the
// path names, which need not exist.
func onPlan[In any, P planInput[In], Out any](
	g *Gateway, op operation, handler func(context.Context, *twin.Plan, P) (Out, error),
) {
	op.path = planPath + op.path
	handle(g, op, func(ctx context.Context, in *In) (*jsonResponse[Out], error) {
		plan, err := g.twin.Plan(P(in).PlanName())
		if err != nil {
			return nil, err
		}
		body, err := handler(ctx, plan, in)
		return &jsonResponse[Out]{Status: op.successStatus(), Body: body}, err
	})
}

func (op operation) successStatus() int { return cmp.Or(op.status, http.StatusOK) }

// describe returns the operation in huma's terms, with the defaults filled in.
func (op operation) describe() huma.Operation {
	described := huma.Operation{
		OperationID:     op.id,
		Method:          op.method,
		Path:            op.path,
		Summary:         op.summary,
		Description:     op.details,
		DefaultStatus:   op.successStatus(),
		MaxBodyBytes:    cmp.Or(op.maxBody, defaultMaxBody),
		BodyReadTimeout: cmp.Or(op.timeout, defaultTimeout),
	}
	if op.consumes != nil {
		described.RequestBody = &huma.RequestBody{Required: true, Content: op.consumes}
		described.SkipValidateBody = true
	}
	if op.produces != nil {
		described.Responses = map[string]*huma.Response{strconv.Itoa(op.successStatus()): {Content: op.produces}}
	}
	if op.role != access.Anyone {
		roleNote := fmt.Sprintf("If the server uses tokens, this route needs at least the `%s` role.", op.role)
		described.Description = strings.TrimSpace(op.details + "\n\n" + roleNote)
		described.Security = []map[string][]string{{bearerScheme: {op.role.String()}}}
	}
	return described
}

// callerName returns the name that is recorded with the facts that a request makes.
// It may be empty on a server without tokens.
func callerName(ctx context.Context) string { return access.CallerOf(ctx).Name }
