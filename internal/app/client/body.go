package client

import (
	"bytes"
	"errors"
	"io"
	"mime/multipart"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/records"
)

// Body is what a request sends. The zero value sends nothing.
type Body struct {
	ContentType string
	Data        []byte
	// Stream, if set, is sent in place of Data.
	Stream io.Reader

	// err says why the body could not be built. It is kept until the request is
	// sent, so that callers can build a request in one expression.
	err error
}

// JSON returns a body that holds a value as JSON. If the value cannot be encoded,
// sending the body fails with an error of kind [fault.Invalid].
func JSON[T any](value T) Body {
	data, err := json.Marshal(value)
	return Body{ContentType: "application/json", Data: data, err: fault.Invalid.Wrap(err)}
}

// Form returns a multipart form with the files of orders, forecasts and purchases, and
// those to join to them.
func Form(files records.Files) Body {
	var data bytes.Buffer
	form := multipart.NewWriter(&data)
	err := errors.Join(
		addFiles(form, "orders", files.Orders),
		addFiles(form, "forecast", files.Forecast),
		addFiles(form, "purchases", files.Purchases),
		addFiles(form, "join", files.Joins),
		form.Close(),
	)
	return Body{ContentType: form.FormDataContentType(), Data: data.Bytes(), err: err}
}

func addFiles(form *multipart.Writer, field string, files []records.File) error {
	for _, file := range files {
		part, err := form.CreateFormFile(field, file.Name)
		if err != nil {
			return err
		}
		if _, err := part.Write(file.Data); err != nil {
			return err
		}
	}
	return nil
}

func (b Body) reader() io.Reader {
	if b.Stream != nil {
		return b.Stream
	}
	return bytes.NewReader(b.Data)
}
