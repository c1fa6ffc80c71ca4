package gateway

import (
	"context"
	"errors"
	"net/http"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

// problem turns a handler's error into one that huma writes as an RFC 9457 problem
// document. It logs an unexpected error, since the operator must see that too.
func (g *Gateway) problem(ctx context.Context, err error) error {
	if _, hasStatus := errors.AsType[huma.StatusError](err); hasStatus {
		return err
	}
	status := statusOf(err)
	problem := huma.NewError(status, err.Error())
	switch status {
	case http.StatusServiceUnavailable:
		return huma.ErrorWithHeaders(problem, http.Header{"Retry-After": {"2"}})
	case http.StatusInternalServerError:
		g.twin.Bus().Logger().ErrorContext(ctx, "request failed", "error", err)
	}
	return problem
}

// temporaryErrors are those after which the same request may succeed later.
var temporaryErrors = []error{
	bus.ErrUnavailable, bus.ErrDamaged, twin.ErrPending, errCatchingUp, context.DeadlineExceeded, context.Canceled,
}

// statusOf returns the HTTP status that suits an error: a 4xx for the caller's
// mistake, 503 for a temporary failure, and 500 for anything else.
func statusOf(err error) int {
	switch fault.KindOf(err) {
	case fault.Invalid:
		return http.StatusBadRequest
	case fault.NotFound:
		return http.StatusNotFound
	case fault.Conflict:
		return http.StatusConflict
	case fault.TooLarge:
		return http.StatusRequestEntityTooLarge
	}
	for _, temporary := range temporaryErrors {
		if errors.Is(err, temporary) {
			return http.StatusServiceUnavailable
		}
	}
	return http.StatusInternalServerError
}

// dropEchoedValues is a [huma.Transformer]. Huma copies each invalid value into the
// problem document that refuses it, and that value may be the request's whole body.
func dropEchoedValues(_ huma.Context, _ string, response any) (any, error) {
	if problem, ok := response.(*huma.ErrorModel); ok {
		for _, cause := range problem.Errors {
			cause.Value = nil
		}
	}
	return response, nil
}

// writeProblem responds with a problem document to a request that does not reach huma.
func writeProblem(w http.ResponseWriter, status int, detail string) {
	w.Header().Set("Content-Type", "application/problem+json")
	w.WriteHeader(status)
	// If the write fails, the client is gone, and there is nobody left to tell.
	_ = json.MarshalWrite(w, huma.NewError(status, detail), jsontext.AllowInvalidUTF8(true))
}

// unrouted wraps the response to a request that matches no route. It replaces the
// mux's plain-text 404 or 405 with a problem document of the same status.
type unrouted struct{ http.ResponseWriter }

func (u *unrouted) WriteHeader(status int) {
	writeProblem(u.ResponseWriter, status, "no route takes this method and path; /openapi.json lists them")
}

// Write discards the mux's own text.
func (*unrouted) Write(text []byte) (int, error) { return len(text), nil }
