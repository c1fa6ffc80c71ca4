package dashboard

import (
	"cmp"
	"errors"
	"io"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/internal/live/twin"
)

var errNoFile = fault.Invalid.Errorf("choose a file first")

// upload is the exported files that a form carries, and how to read them. The form's
// fields are in pages/shared-upload.html.
type upload struct {
	files   records.Files
	options records.Options
}

func (u *upload) isEmpty() bool { return u.files.IsEmpty() }

// readUpload reads the fields of the templates "export-fields" and "reading-options".
func (v *visit) readUpload() (*upload, error) {
	orders, ordersErr := v.files("orders")
	forecast, forecastErr := v.files("forecast")
	purchases, purchasesErr := v.files("purchases")
	if err := errors.Join(ordersErr, forecastErr, purchasesErr); err != nil {
		return nil, err
	}
	options, err := v.readingOptions()
	if err != nil {
		return nil, err
	}
	files := records.Files{Orders: orders, Forecast: forecast, Purchases: purchases}
	return &upload{files: files, options: options}, nil
}

// files returns the files that were uploaded in a field.
func (v *visit) files(name string) ([]records.File, error) {
	file, err := v.file(name)
	if file == nil {
		return nil, err
	}
	return []records.File{*file}, nil
}

// file returns the file that was uploaded in a field, or nil if there is none.
func (v *visit) file(name string) (*records.File, error) {
	if v.r.MultipartForm == nil || len(v.r.MultipartForm.File[name]) == 0 {
		return nil, nil
	}
	header := v.r.MultipartForm.File[name][0]
	file, err := header.Open()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data := make([]byte, header.Size)
	if _, err := io.ReadFull(file, data); err != nil {
		return nil, err
	}
	return &records.File{Name: cmp.Or(header.Filename, name), Data: data}, nil
}

// readingOptions reads the fields of the template "reading-options", which mirror
// the command line's flags.
func (v *visit) readingOptions() (records.Options, error) {
	flags := records.Flags{
		Columns:     v.lines("columns"),
		Where:       v.lines("where"),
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
