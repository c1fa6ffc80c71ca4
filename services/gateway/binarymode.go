package gateway

import (
	"net/url"
	"strings"
	"unicode/utf8"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/internal/base/fault"
)

// In CloudEvents' binary mode, the body is an event's data, and the ce- headers hold its
// attributes. Section 3.1.3.2 of the HTTP binding says how their values are written.

// decodeEventHeaders is a [middleware] that unquotes each ce- header, and then
// percent-decodes it once. It runs before huma, which reads ce-dataversion as a number.
func decodeEventHeaders(ctx huma.Context, next func(huma.Context)) {
	r, _ := humago.Unwrap(ctx)
	for name, values := range r.Header {
		if !strings.HasPrefix(strings.ToLower(name), "ce-") {
			continue
		}
		for i, value := range values {
			values[i] = percentDecode(unquote(value))
		}
	}
	next(ctx)
}

// unquote returns the text of a quoted string, as in section 3.2.6 of RFC 7230, where a
// backslash escapes any character. Any other value is returned as it is.
func unquote(value string) string {
	if !strings.HasPrefix(value, `"`) {
		return value
	}
	var text strings.Builder
	last := len(value) - 1
	for i := 1; i <= last; i++ {
		switch {
		case value[i] == '"' && i == last:
			return text.String()
		case value[i] == '"':
			return value
		case value[i] == '\\' && i < last:
			i++
		}
		text.WriteByte(value[i])
	}
	return value
}

// percentDecode undoes percent-encoding. Many clients do not encode, the Go SDK among
// them. A stray % shows that, so such a value is returned as it is.
func percentDecode(value string) string {
	if decoded, err := url.PathUnescape(value); err == nil {
		return decoded
	}
	return value
}

// isBinaryMode reports whether the body is only an event's data. The headers alone
// do not settle it, since an event in structured mode may repeat its attributes there.
func (in *eventsInput) isBinaryMode() bool {
	return in.SpecVersion != "" && !strings.HasPrefix(strings.ToLower(in.ContentType), "application/cloudevents")
}

// toStructuredMode joins the headers and the body of an event in binary mode into
// one JSON object, so that the same parser checks events of both modes.
func (in *eventsInput) toStructuredMode() ([]byte, error) {
	if err := in.checkHeaderEncoding(); err != nil {
		return nil, err
	}
	// Unlike in events.Fact, the time is text, which leaves checking it to the parser.
	type structuredEvent struct {
		SpecVersion string         `json:"specversion"`
		ID          string         `json:"id"`
		Source      string         `json:"source"`
		Type        string         `json:"type"`
		Time        string         `json:"time,omitzero"`
		AuthID      string         `json:"authid"`
		DataVersion int            `json:"dataversion"`
		Data        jsontext.Value `json:"data"`
	}
	event, err := json.Marshal(structuredEvent{
		SpecVersion: in.SpecVersion,
		ID:          in.ID,
		Source:      in.Source,
		Type:        in.Type,
		Time:        in.Time,
		AuthID:      in.AuthID,
		DataVersion: in.DataVersion,
		Data:        in.RawBody,
	})
	if err != nil {
		return nil, fault.Invalid.Errorf("the body is not valid JSON")
	}
	return event, nil
}

// checkHeaderEncoding refuses an attribute that is not UTF-8, as the binding demands.
func (in *eventsInput) checkHeaderEncoding() error {
	for _, header := range []struct{ name, value string }{
		{"ce-specversion", in.SpecVersion}, {"ce-id", in.ID}, {"ce-source", in.Source},
		{"ce-type", in.Type}, {"ce-time", in.Time}, {"ce-authid", in.AuthID},
	} {
		if !utf8.ValidString(header.value) {
			return fault.Invalid.Errorf(
				"the header %s is not UTF-8 once it is percent-decoded; write a %% sign as %%25", header.name)
		}
	}
	return nil
}
