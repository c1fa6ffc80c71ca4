// Package params holds the request parameters that several of the gateway's
// routes share. A route's input type embeds the groups that it needs.
//
// They have a package of their own because huma ignores an embedded type that is
// not exported, and exporting them from gateway would make them public.
package params

import (
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/twin"
)

// Named holds the path parameter of every route under /v1/plans/{plan}.
type Named struct {
	Plan string `path:"plan" doc:"Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."`
}

// PlanName returns the name in the path.
func (n *Named) PlanName() string { return n.Plan }

// OfOrder holds the path parameter of every route under /orders/{order_id}.
type OfOrder struct {
	ID string `path:"order_id" doc:"The id under which the order was placed. Percent-encode it if it holds a slash or another reserved character."`
}

// Paged holds the query parameters of a list that is returned in pages.
type Paged struct {
	// This tag is a quoted string because its text holds backquotes.
	After string "query:\"after\" doc:\"Cursor from the previous page's `next` field. Omit it for the first page.\""
	Limit int    `query:"limit" default:"100" minimum:"1" maximum:"1000" doc:"Maximum number of items on the page."`
}

// Paging returns the page that the query selects.
func (p *Paged) Paging() twin.Paging { return twin.Paging{After: p.After, Limit: p.Limit} }

// Reading holds the query parameters of a route that reads an uploaded table.
// Each matches the command-line flag of the same name.
type Reading struct {
	Column      []string `query:"column,explode" doc:"Names the column that holds a field, as FIELD=HEADER, such as 'date=Booked on'. Common headers are recognised without it, and a column's number may stand for its header. FILE.FIELD=HEADER applies to one file only, and an empty HEADER leaves an optional field unread. May be repeated."`
	Where       []string `query:"where,explode" doc:"Reads only the rows that have a given value in a column, as HEADER=VALUE, such as 'Family=Trucks'. May be repeated: a row must then match one of the values given for each column."`
	Status      []string `query:"status,explode" doc:"Says what a status means, as VALUE=MEANING, such as 'Z9=finished'. The meaning is open, finished, not-firm or cancelled. Usual statuses are recognised without it. May be repeated."`
	Unit        []string `query:"unit,explode" doc:"Says how many of the plan's units one unit of measure is, as NAME=FACTOR, such as 'Box=12'. May be repeated."`
	SkipInvalid bool     `query:"skip_invalid" doc:"Skips unreadable rows and reports them in the response. By default, one unreadable row fails the whole request."`
	DateOrder   string   `query:"date_order" doc:"Order of day, month and year in ambiguous dates such as 03/04/24: dmy, mdy or ymd. Needed only if the column's other dates do not settle it."`
	Decimal     string   `query:"decimal" doc:"Decimal mark in ambiguous numbers such as 1,234: point or comma. Needed only if the column's other numbers do not settle it."`
	Encoding    string   `query:"encoding" doc:"Code page of a text file that is neither UTF-8 nor UTF-16, such as windows-1251. The default is windows-1252."`
	Sheet       []string `query:"sheet,explode" doc:"Sheet to read from an Excel workbook: NAME for every file, or FILE=NAME for one, such as 'orders=Open orders'. Needed only if several sheets fit. May be repeated: the sheets of one file are read as one table."`
}

// Options converts the parameters to the file reader's options. The error lists
// every parameter that is malformed.
func (r *Reading) Options() (records.Options, error) {
	flags := records.Flags{
		Columns:     r.Column,
		Where:       r.Where,
		Statuses:    r.Status,
		Units:       r.Unit,
		Sheets:      r.Sheet,
		DateOrder:   r.DateOrder,
		Decimal:     r.Decimal,
		Encoding:    r.Encoding,
		SkipInvalid: r.SkipInvalid,
	}
	return flags.Options()
}

// Upload holds the parameters of a route that imports files from a multipart form.
type Upload struct {
	Reading
	DryRun           bool `query:"dry_run" doc:"Reports what the import would change, and changes nothing."`
	IgnoreRemembered bool `query:"ignore_remembered" doc:"Reads the files without the columns, filters and formats that the plan remembers under its 'files' setting."`
	Remember         bool `query:"remember" doc:"Makes the plan remember how these files are read, as it does at its first import. With ignore_remembered, that replaces all that it had for these kinds of file."`
	Complete         bool `query:"complete" doc:"Says that the orders and purchases hold all open rows, so that the open ones which they lack are closed. The response lists those in 'closed'."`
	Force            bool `query:"force" doc:"With complete, accepts a file that is empty, or that closes more than half of what is open."`
	// ContentType carries the boundary between the form's parts.
	ContentType string `header:"Content-Type" hidden:"true"`
}
