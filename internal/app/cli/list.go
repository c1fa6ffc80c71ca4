package cli

import (
	"context"
	"fmt"
	"io"
	"net/url"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/internal/live/twin"
)

// list describes a command that shows one page of one of a plan's lists.
type list[T any] struct {
	// name is the command's name, the last part of the list's path in the API, and
	// the word for its items.
	name string
	// short is the command's line in the help.
	short string
	// filter, if set, names a flag that narrows the list, and the query parameter
	// that carries it. filterUsage is that flag's help.
	filter, filterUsage string
	// switches narrow the list further.
	switches []listSwitch
	// text writes a page's items, of which there is at least one.
	text func(io.Writer, []T)
}

// listSwitch is a flag without a value, and the query parameter of the same name.
type listSwitch struct{ name, usage string }

// listFlags are the flags of every list.
type listFlags struct {
	limit         int
	after, filter string
	// switches holds each switch's value, by its name.
	switches map[string]*bool
}

func (l list[T]) command(a *App) *cobra.Command {
	f := listFlags{switches: map[string]*bool{}}
	cmd := &cobra.Command{Use: l.name, Short: l.short}
	flags := cmd.Flags()
	flags.IntVar(&f.limit, "limit", 100, "list at most `N`, up to 1000")
	flags.StringVar(&f.after, "after", "", "list the next page, from the `CURSOR` that the previous page ended with")
	if l.filter != "" {
		flags.StringVar(&f.filter, l.filter, "", l.filterUsage)
	}
	for _, s := range l.switches {
		f.switches[s.name] = flags.Bool(s.name, false, s.usage)
	}
	return a.onPlan(cmd, func(ctx context.Context, r *remote, _ []string) error {
		return l.run(ctx, a, r, &f)
	})
}

func (l list[T]) run(ctx context.Context, a *App, r *remote, f *listFlags) error {
	query := url.Values{"limit": {strconv.Itoa(f.limit)}, "after": {f.after}}
	if f.filter != "" {
		query.Set(l.filter, f.filter)
	}
	for name, isOn := range f.switches {
		if *isOn {
			query.Set(name, "true")
		}
	}
	page, err := get[twin.Page[T]](ctx, r, query, l.name)
	if err != nil {
		return err
	}
	return show(a, page, func(w io.Writer) {
		if len(page.Items) > 0 {
			l.text(w, page.Items)
		} else {
			fmt.Fprintf(w, "No %s.\n", l.name)
		}
		if page.Next != "" {
			fmt.Fprintf(w, "There are more: add --after %s\n", page.Next)
		}
	})
}
