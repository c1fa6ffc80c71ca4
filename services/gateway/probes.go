package gateway

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/timefence/timefence/internal/access"
)

type health struct {
	Status string `json:"status" enum:"ok"`
}

const probeTime = 2 * time.Second

func (g *Gateway) addProbes() {
	ok := &answer[health]{Status: http.StatusOK, Body: health{Status: "ok"}}
	handle(g, operation{id: "health", method: http.MethodGet, path: "/healthz", summary: "Say that the process lives"},
		func(context.Context, *struct{}) (*answer[health], error) { return ok, nil })

	handle(g, operation{id: "ready", method: http.MethodGet, path: "/readyz", summary: "Say whether the process can serve", time: probeTime},
		func(ctx context.Context, _ *struct{}) (*answer[health], error) {
			if err := g.config.Ready(ctx); err != nil {
				return nil, huma.Error503ServiceUnavailable(err.Error())
			}
			return ok, nil
		})

	handle(g, operation{id: "metrics", method: http.MethodGet, path: "/metrics", role: access.Read, summary: "Get metrics for Prometheus"},
		func(context.Context, *struct{}) (*huma.StreamResponse, error) {
			return &huma.StreamResponse{Body: func(ctx huma.Context) {
				r, w := humago.Unwrap(ctx)
				g.config.Metrics.ServeHTTP(w, r)
			}}, nil
		})
	g.api.OpenAPI().Paths["/metrics"].Get.Responses["200"].Content = map[string]*huma.MediaType{"text/plain": {Schema: &huma.Schema{Type: huma.TypeString}}}
}
