package cli

import (
	"context"
	"errors"
	"net/url"

	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/live/twin"
)

// listedStatus returns the status that the list of plans has for the remote's plan, or nil
// if the list lacks it. Unlike the plan's own routes, the list also tells of a plan that
// is too damaged to be read.
func (r *remote) listedStatus(ctx context.Context) (*twin.Status, error) {
	// This list's cursor is the name with which a page begins.
	request := client.Request{Path: "/v1/plans", Query: url.Values{"after": {r.name}, "limit": {"1"}}}
	page, err := client.Call[twin.Page[twin.Status]](ctx, &r.client, request)
	if err != nil || len(page.Items) == 0 || page.Items[0].Plan != r.name {
		return nil, err
	}
	return &page.Items[0], nil
}

// withoutDamaged returns the plans that take writes, and an error that tells of all the
// others. A command for every plan works on the former, and then fails with the latter.
func withoutDamaged(plans []twin.Status) (sound []twin.Status, damage error) {
	for i := range plans {
		if plans[i].Damage == "" {
			sound = append(sound, plans[i])
		} else {
			damage = errors.Join(damage, errors.New(plans[i].Damage))
		}
	}
	return sound, damage
}
