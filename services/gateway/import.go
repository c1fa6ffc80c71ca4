package gateway

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/timefence/timefence/internal/access"
	"github.com/timefence/timefence/internal/fault"
	"github.com/timefence/timefence/internal/records"
	"github.com/timefence/timefence/internal/twin"
	"github.com/timefence/timefence/services/gateway/internal/params"
)

type importInput struct {
	params.Named
	params.Reading
	DryRun      bool   `query:"dry_run" doc:"Only say what would change."`
	ContentType string `header:"Content-Type" hidden:"true"`
	RawBody     []byte
}

func (g *Gateway) addImport() {
	file := &huma.Schema{Type: huma.TypeString, Format: "binary"}
	form := &huma.Schema{Type: huma.TypeObject, Properties: map[string]*huma.Schema{"orders": file, "forecast": file, "purchases": file}}
	onPlan(g, operation{
		id: "import", method: http.MethodPost, path: "/import", role: access.Feed, maxBody: maxUpload, time: longRequestTime,
		summary: "Apply the differences between some files and what the plan knows",
		body:    &huma.RequestBody{Required: true, Content: map[string]*huma.MediaType{"multipart/form-data": {Schema: form}}},
	}, func(ctx context.Context, plan *twin.Plan, in *importInput) (*twin.Import, error) {
		options, err := in.Options()
		if err != nil {
			return nil, fault.Invalid.Wrap(err)
		}
		files, err := in.files()
		if err != nil {
			return nil, fault.Invalid.Wrap(err)
		}
		return plan.Import(ctx, callerName(ctx), files, options, in.DryRun)
	})
}

var errNoFiles = errors.New("send multipart/form-data with at most one file each named orders, forecast and purchases")

func (in *importInput) files() (files records.Files, err error) {
	_, parameters, _ := mime.ParseMediaType(in.ContentType)
	form := multipart.NewReader(bytes.NewReader(in.RawBody), parameters["boundary"])
	slots := map[string]**records.File{"orders": &files.Orders, "forecast": &files.Forecast, "purchases": &files.Purchases}
	for {
		part, err := form.NextPart()
		if errors.Is(err, io.EOF) && files != (records.Files{}) {
			return files, nil
		}
		if err != nil || slots[part.FormName()] == nil || *slots[part.FormName()] != nil {
			return files, errNoFiles
		}
		data, err := io.ReadAll(part)
		if err != nil {
			return files, errNoFiles
		}
		*slots[part.FormName()] = &records.File{Name: cmp.Or(part.FileName(), part.FormName()), Data: data}
	}
}
