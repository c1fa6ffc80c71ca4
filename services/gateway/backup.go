package gateway

import (
	"context"
	"io"
	"net/http"
	"sync"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/backup"
	"github.com/timefence/timefence/services/optimizer"
)

const backupMediaType = "application/gzip"

// A backup holds all of a server's history, so a restore has very wide limits.
const (
	maxBackup      = 1 << 40
	restoreTimeout = 24 * time.Hour
)

// addBackup adds the routes that download and restore a backup.
func (g *Gateway) addBackup() {
	handlers := &backupHandlers{store: backup.Store{Twin: g.twin, Jobs: g.jobs, CheckJob: optimizer.CheckExport}}

	handle(g, operation{
		id:      "backup",
		method:  http.MethodGet,
		path:    "/v1/backup",
		role:    access.Read,
		summary: "Download a backup of every plan",
		details: "The backup holds every fact that was acknowledged before the request, and the plans keep running " +
			"meanwhile. A damaged plan is left out, and the file says so. " +
			"If the backup fails part of the way through, the server breaks off the transfer.",
		produces: content{backupMediaType: {Schema: fileSchema("The backup file.")}},
	}, handlers.download)

	handle(g, operation{
		id:      "restore",
		method:  http.MethodPost,
		path:    "/v1/restore",
		role:    access.Plan,
		summary: "Restore the plans in a backup",
		details: "A restore never replaces a plan: it fails with 409 if the server already has a plan with the name " +
			"of one in the backup. The whole file is checked first, and a restore that fails adds no plan. " +
			"Restored plans with `close: auto` close no period until their clock is released.",
		maxBody:  maxBackup,
		timeout:  restoreTimeout,
		consumes: content{backupMediaType: {Schema: fileSchema("A file from `GET /v1/backup`.")}},
	}, handlers.restore)
}

// backupHandlers holds what the two routes share.
type backupHandlers struct {
	store backup.Store
	// restoring allows one restore at a time. Two at once could both find that a
	// plan's name is free.
	restoring sync.Mutex
}

func (h *backupHandlers) download(ctx context.Context, _ *struct{}) (*huma.StreamResponse, error) {
	// Check the bus first, while a failure can still get an error status.
	if err := h.store.Twin.Bus().Ping(ctx); err != nil {
		return nil, err
	}
	return &huma.StreamResponse{Body: h.stream}, nil
}

// stream writes the backup. It runs after the handler has returned, so the route's
// time limit does not cut a long download short.
func (h *backupHandlers) stream(ctx huma.Context) {
	ctx.SetHeader("Content-Type", backupMediaType)
	if err := h.store.Write(ctx.Context(), ctx.BodyWriter()); err != nil {
		h.store.Twin.Bus().Logger().WarnContext(ctx.Context(), "backup was cut short", "error", err)
		// The status may have been sent, so only a broken transfer can tell the client.
		panic(http.ErrAbortHandler)
	}
}

// restoreInput takes the body as a stream. With a Body or RawBody field, huma would
// read all of it into memory.
type restoreInput struct {
	Plan []string `query:"plan,explode" doc:"Restores only the plan with this name. May be repeated."`
	As   string   `query:"as" doc:"Gives the plan another name. It needs a backup of one plan, or the choice of one."`
	file io.Reader
}

// Resolve implements [huma.Resolver].
func (in *restoreInput) Resolve(ctx huma.Context) []error {
	in.file = ctx.BodyReader()
	return nil
}

func (h *backupHandlers) restore(ctx context.Context, in *restoreInput) (*jsonResponse[*backup.Contents], error) {
	h.restoring.Lock()
	defer h.restoring.Unlock()
	contents, err := h.store.Restore(ctx, in.file, backup.Choice{Plans: in.Plan, As: in.As}, callerName(ctx))
	return okResponse(contents), err
}
