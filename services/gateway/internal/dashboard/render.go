package dashboard

import (
	"bytes"
	"embed"
	"html/template"
	"io/fs"
	"path"
	"strings"
	"sync"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/show/terms"
)

// pageFiles holds the templates. A file named shared-*.html defines templates that
// every page can use. Any other file is a page, and defines "title" and "content"
// for the layout.
//
//go:embed pages
var pageFiles embed.FS

// templates returns each page's template by its file's name, without ".html". They
// are parsed at the first visit, since most commands never serve a page.
var templates = sync.OnceValue(parseTemplates)

func parseTemplates() map[string]*template.Template {
	shared := template.Must(template.New("").Funcs(templateFuncs).ParseFS(pageFiles, "pages/shared-*.html"))
	files, _ := fs.Glob(pageFiles, "pages/*.html") // the pattern is well formed
	pages := map[string]*template.Template{}
	for _, file := range files {
		name := strings.TrimSuffix(path.Base(file), ".html")
		if strings.HasPrefix(name, "shared") {
			continue
		}
		// Every page defines the same names, so each needs its own copy of the shared set.
		page := template.Must(shared.Clone())
		pages[name] = template.Must(page.ParseFS(pageFiles, file))
	}
	return pages
}

// pageData is what a page's template is run on: any struct that embeds a *visit.
type pageData interface{ currentVisit() *visit }

func (v *visit) currentVisit() *visit { return v }

// render writes the page pages/NAME.html. If the template fails, nothing has been
// written, so the problem page can still take its place.
func render(name string, data pageData) error {
	var body bytes.Buffer
	if err := templates()[name].ExecuteTemplate(&body, "layout", data); err != nil {
		return err
	}
	v := data.currentVisit()
	v.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	v.w.WriteHeader(v.status)
	_, _ = body.WriteTo(v.w) // if the browser is gone, there is no one left to tell
	return nil
}

// templateFuncs are the functions that every template can call. Each comment shows
// the type that the function takes, and an example of what it writes.
var templateFuncs = template.FuncMap{
	"quantity":  format.Quantity, // float64: 1,234.5
	"figure":    figure,          // engine.Figure: 1,234.5
	"change":    format.Change,   // float64: +1,234.5
	"rounded":   rounded,         // float64: 1,235
	"whole":     whole,           // int: 1,235
	"exact":     format.Exact,    // float64: 1234.5678
	"count":     format.Count,    // int and a noun: 3 rows
	"percent":   percent,         // engine.Figure of 12.5: 12.5%
	"share":     share,           // engine.Figure of 0.125: 12.5%
	"timestamp": timestamp,       // time.Time: 2024-03-31 14:05 UTC

	"inFormTerms": flagsToLabels.Replace, // string: names the fields of the form in place of flags

	"term":  terms.For,
	"asset": assetURL,
}

func figure(value engine.Figure) string { return format.Quantity(float64(value)) }

func rounded(value float64) string { return format.Fixed(value, 0) }

func whole(n int) string { return rounded(float64(n)) }

func percent(value engine.Figure) string {
	if !value.Defined() {
		return format.Missing
	}
	return format.Fixed(float64(value), 1) + "%"
}

func share(ratio engine.Figure) string { return percent(100 * ratio) }

func timestamp(t time.Time) string { return t.UTC().Format("2006-01-02 15:04 UTC") }
