package dashboard

import (
	"cmp"
	"errors"
	"io"
	"mime/multipart"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/internal/live/twin"
)

var errNoFile = fault.Invalid.Errorf("choose a file first")

// hasRecords reports whether there is a file of records. A file to join is none.
func hasRecords(files records.Files) bool {
	return len(files.Orders)+len(files.Forecast)+len(files.Purchases) > 0
}

// readUpload reads the fields of the templates "export-fields" and "reading-options",
// which are in pages/shared-upload.html.
func (v *visit) readUpload() (*importer.Request, error) {
	orders, ordersErr := v.files("orders")
	forecast, forecastErr := v.files("forecast")
	purchases, purchasesErr := v.files("purchases")
	joins, joinsErr := v.files("join")
	if err := errors.Join(ordersErr, forecastErr, purchasesErr, joinsErr); err != nil {
		return nil, err
	}
	options, err := v.readingOptions()
	if err != nil {
		return nil, err
	}
	files := records.Files{Orders: orders, Forecast: forecast, Purchases: purchases, Joins: joins}
	return &importer.Request{By: v.Caller.Name, Files: files, Options: options}, nil
}

// files returns the files that were uploaded in a field.
func (v *visit) files(name string) ([]records.File, error) {
	if v.r.MultipartForm == nil {
		return nil, nil
	}
	var files []records.File
	for _, header := range v.r.MultipartForm.File[name] {
		data, err := readPart(header)
		if err != nil {
			return nil, err
		}
		files = append(files, records.File{Name: cmp.Or(header.Filename, name), Data: data})
	}
	return files, nil
}

// file returns the file that was uploaded in a field, or nil if there is none.
func (v *visit) file(name string) (*records.File, error) {
	files, err := v.files(name)
	if len(files) == 0 {
		return nil, err
	}
	return &files[0], nil
}

func readPart(header *multipart.FileHeader) ([]byte, error) {
	file, err := header.Open()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data := make([]byte, header.Size)
	_, err = io.ReadFull(file, data)
	return data, err
}

// readingOptions reads the fields of the template "reading-options", which mirror
// the command line's flags.
func (v *visit) readingOptions() (records.Options, error) {
	flags := records.Flags{
		Columns:     v.lines("columns"),
		Where:       v.lines("where"),
		Statuses:    v.lines("statuses"),
		Units:       v.lines("units"),
		ByLag:       v.checked("by_lag"),
		Sheets:      v.lines("sheet"),
		SkipInvalid: v.checked("skip"),
		DateOrder:   v.Field("date_order"),
		Decimal:     v.Field("decimal"),
		Encoding:    v.Field("encoding"),
	}
	options, err := flags.Options()
	return options, fault.Invalid.Wrap(err)
}

// importVersions adds the versions that were uploaded in the template
// "versions-field" to another system's plan.
func importVersions(v *visit, plan *twin.Plan, frozen int, limits engine.Limits) (*importer.Reported, error) {
	file, err := v.file("versions")
	if err != nil {
		return nil, err
	}
	if file == nil {
		return nil, errNoFile
	}
	options, err := v.readingOptions()
	if err != nil {
		return nil, err
	}
	return importer.ImportVersions(v.ctx, plan, importer.VersionsRequest{
		By: v.Caller.Name, File: file, Options: options, Frozen: frozen, Limits: limits,
	})
}
