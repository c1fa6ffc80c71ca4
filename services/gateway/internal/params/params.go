// Package params holds the parameters that many routes share. Huma reads them
// only from exported types, which the gateway should not have to export.
package params

import "github.com/timefence/timefence/internal/twin"

// Named is the path of every route under /v1/plans/{plan}.
type Named struct {
	Plan string `path:"plan" doc:"The plan's name: up to 64 letters, digits, - and _."`
}

// PlanName returns the name in the path.
func (n *Named) PlanName() string { return n.Plan }

// Paged is the query of every list.
type Paged struct {
	After string `query:"after" doc:"The next of the page before."`
	Limit int    `query:"limit" default:"100" minimum:"1" maximum:"1000"`
}

// Paging returns the page that the query selects.
func (p *Paged) Paging() twin.Paging { return twin.Paging{After: p.After, Limit: p.Limit} }
