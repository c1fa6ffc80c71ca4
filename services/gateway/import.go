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

	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/access"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/gateway/internal/params"
)

// addImport adds the routes that import uploaded files into plans.
func (g *Gateway) addImport() {
	onPlan(g, operation{
		id:      "import",
		method:  http.MethodPost,
		path:    "/import",
		role:    access.Feed,
		summary: "Import orders, a forecast or purchases from files",
		details: "The files are compared with what the plan already knows, and only new and changed rows become " +
			"facts. So it is safe to upload a full export again and again. An order that is missing from the file " +
			"stays as it is, unless `complete` is set. The plan remembers how its first files were read, and " +
			"reuses that wherever the query does not override it.",
		maxBody:  maxUpload,
		timeout:  longTimeout,
		consumes: uploadContent(),
	}, g.importFiles)

	handle(g, operation{
		id:      "importSplit",
		method:  http.MethodPost,
		path:    "/v1/import",
		role:    access.Feed,
		summary: "Import files that cover several products, each into its own plan",
		details: "The rows are grouped by the `split_by` column, and each group is imported as by " +
			"`POST /v1/plans/{plan}/import`. A product's plan is the one that `timefence import --split-by` made " +
			"for it: the plan's name derives from the product, and its plan file has the product as its `name`. " +
			"This route creates no plan. The response lists the products that have none in `left_out`.",
		maxBody:  maxUpload,
		timeout:  longTimeout,
		consumes: uploadContent(),
	}, g.importSplit)
}

// uploadContent describes the form that both routes take.
func uploadContent() content {
	form := &huma.Schema{
		Type: huma.TypeObject,
		Description: "At least one file of orders, forecast or purchases, in CSV, TSV or xlsx format. A part may be " +
			"repeated, for several files of one layout. `docs/files.md` lists the optional fields.",
		Properties: map[string]*huma.Schema{
			"orders":    fileSchema("Customer orders, with at least the fields `date` and `quantity`."),
			"forecast":  fileSchema("Forecast demand, with at least the fields `period` and `quantity`."),
			"purchases": fileSchema("Purchases of parts, with at least the fields `date`, `supplier` and `quantity`."),
			"join": fileSchema("A file that adds its columns to the rows with the same key, as a file of order " +
				"headers does to one of order lines."),
		},
	}
	return content{"multipart/form-data": {Schema: form}}
}

type importInput struct {
	params.Named
	params.Upload
	RawBody []byte
}

func (g *Gateway) importFiles(ctx context.Context, plan *twin.Plan, in *importInput) (*importer.Import, error) {
	request, err := readUpload(ctx, &in.Upload, in.RawBody)
	if err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	return g.importer.Import(ctx, plan, request)
}

type splitImportInput struct {
	params.Upload
	SplitBy string `query:"split_by" required:"true" minLength:"1" doc:"Header of the column that names each row's product."`
	RawBody []byte
}

func (g *Gateway) importSplit(ctx context.Context, in *splitImportInput) (*jsonResponse[*importer.SplitImport], error) {
	request, err := readUpload(ctx, &in.Upload, in.RawBody)
	if err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	request.Options.SplitBy = in.SplitBy
	result, err := g.importer.ImportSplit(ctx, request)
	return okResponse(result), err
}

// readUpload turns a request's parameters and form into a request for the importer.
// Every error is the caller's mistake.
func readUpload(ctx context.Context, in *params.Upload, body []byte) (importer.Request, error) {
	options, err := in.Options()
	if err != nil {
		return importer.Request{}, err
	}
	files, err := formFiles(in.ContentType, body)
	if err != nil {
		return importer.Request{}, err
	}
	return importer.Request{
		By:               callerName(ctx),
		Files:            files,
		Options:          options,
		DryRun:           in.DryRun,
		IgnoreRemembered: in.IgnoreRemembered,
		Remember:         in.Remember,
		Complete:         in.Complete,
		Force:            in.Force,
	}, nil
}

var errBadForm = errors.New("send multipart/form-data with files named orders, forecast or purchases, " +
	"and any to join to them named join")

// formFiles returns the files in a multipart form. It returns errBadForm if the form
// is malformed or has no file of records, or if a part's name is unknown.
func formFiles(contentType string, body []byte) (records.Files, error) {
	// A malformed content type gives no boundary, and then NextPart fails.
	_, parameters, _ := mime.ParseMediaType(contentType)
	form := multipart.NewReader(bytes.NewReader(body), parameters["boundary"])

	var files records.Files
	lists := map[string]*[]records.File{
		"orders": &files.Orders, "forecast": &files.Forecast, "purchases": &files.Purchases, "join": &files.Joins,
	}
	for {
		part, err := form.NextPart()
		if errors.Is(err, io.EOF) && len(files.Orders)+len(files.Forecast)+len(files.Purchases) > 0 {
			return files, nil
		}
		if err != nil {
			return records.Files{}, errBadForm
		}
		list, known := lists[part.FormName()]
		data, err := io.ReadAll(part)
		if !known || err != nil {
			return records.Files{}, errBadForm
		}
		*list = append(*list, records.File{Name: cmp.Or(part.FileName(), part.FormName()), Data: data})
	}
}
