package bus

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
)

// generation says which stored messages make up a plan's log. The streams let nothing
// be deleted, so a plan is reopened, renamed, restored or repaired by copying what is
// to be kept, and then storing a generation that points to the copy. Until that one
// write, nothing reads the copy.
//
// The log then consists of the copy, followed by what is stored under the plan's own
// subjects from there on. A plan that was never copied has the zero generation.
type generation struct {
	// Revision rises with each entry for the plan. If two processes write the same
	// revision, the first one counts.
	Revision int `json:"revision"`
	// ID names the copy's subjects, and tags each event that is published afterwards.
	ID string `json:"id,omitzero"`
	// Copied says what the copy holds of each topic.
	Copied map[events.Topic]extent `json:"copied,omitzero"`
	// Under the plan's own subjects, only messages after these sequences count.
	FactsAfter  uint64 `json:"facts_after,omitzero"`
	EventsAfter uint64 `json:"events_after,omitzero"`

	// Held and Damage are those of [Standing].
	Held   bool         `json:"held,omitzero"`
	Damage *DamageError `json:"damage,omitzero"`
	// Incident is set only under the name [events.System].
	Incident *Incident `json:"incident,omitzero"`
}

// noGeneration tags a message that belongs to no log.
const noGeneration = "none"

// extent is the number of some records, and the sequence of the last.
type extent struct {
	Count int    `json:"count"`
	Last  uint64 `json:"last"`
}

// copied returns the extent of the copied records that match a topic or a pattern.
func (g *generation) copied(pattern events.Topic) extent {
	var all extent
	for topic, e := range g.Copied {
		if matches(pattern, topic) {
			all.Count += e.Count
			all.Last = max(all.Last, e.Last)
		}
	}
	return all
}

// floor returns the sequence after which the plan's own subject of a topic counts.
func (g *generation) floor(topic events.Topic) uint64 {
	if streamOf(topic) == factStream {
		return g.FactsAfter
	}
	return g.EventsAfter
}

// catalog holds the present generation of each plan that has an entry. It is folded
// from the entries in the log of facts, and is safe for concurrent use.
type catalog struct {
	mu    sync.RWMutex
	plans map[string]cataloged
	// ids is the set of the ids of all generations, past and present.
	ids map[string]bool
	// through is the sequence up to which the entries of all plans have been read.
	through uint64
}

type cataloged struct {
	generation
	// sequence is the place of the entry that counts, and through is that of the
	// plan's last entry that has been read.
	sequence, through uint64
}

func newCatalog() *catalog {
	return &catalog{plans: map[string]cataloged{}, ids: map[string]bool{"": true, noGeneration: true}}
}

func (c *catalog) of(plan string) cataloged {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.plans[plan]
}

func (c *catalog) knows(id string) bool {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.ids[id]
}

// names returns the sorted names of the plans that have an entry.
func (c *catalog) names() []string {
	c.mu.RLock()
	defer c.mu.RUnlock()
	isSystem := func(name string) bool { return name == role.NoPlan }
	return slices.DeleteFunc(slices.Sorted(maps.Keys(c.plans)), isSystem)
}

// add folds an entry. The entries of one plan must come in log order, but may come again.
func (c *catalog) add(record *Record) error {
	var entry generation
	if err := json.Unmarshal(record.Data, &entry); err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	plan := c.plans[record.Plan]
	if entry.Revision > plan.Revision {
		plan.generation = entry
		plan.sequence = record.Sequence
		c.ids[entry.ID] = true
	}
	plan.through = max(plan.through, record.Sequence)
	c.plans[record.Plan] = plan
	return nil
}

// refreshPlan reads a plan's new entries.
func (b *Bus) refreshPlan(ctx context.Context, c *catalog, plan string) error {
	entries, err := b.newCursor(ctx, factStream, b.layout.subject(plan, generationTopic), c.of(plan).through)
	if err != nil {
		return err
	}
	return b.readEntries(ctx, c, entries)
}

// refreshAll reads the new entries of all plans. Only the guard's goroutine calls it.
func (b *Bus) refreshAll(ctx context.Context, c *catalog) error {
	entries, err := b.newCursor(ctx, factStream, logPrefix+"*.*."+string(generationTopic), c.through)
	if err != nil {
		return err
	}
	entries.lookPastDamage()
	if err := b.readEntries(ctx, c, entries); err != nil {
		return err
	}
	c.through = entries.fetched
	return nil
}

func (b *Bus) readEntries(ctx context.Context, c *catalog, entries *cursor) error {
	for record, err := range b.merge(entries).all(ctx) {
		if err != nil {
			return err
		}
		if err := c.add(&record); err != nil {
			b.config.Logger.WarnContext(ctx, "a generation's entry is unreadable, and is passed over",
				"plan", record.Plan, "sequence", record.Sequence, "error", err)
		}
	}
	return nil
}

// Standing is what the bus knows of a plan's log as a whole.
type Standing struct {
	// Generation is the id of the log. It changes whenever the log is replaced, and is
	// empty until that first happens.
	Generation string
	// Held says that no clock may close the plan's periods until [Bus.Release]. A change
	// that takes closes back, or brings an older state, sets it.
	Held bool
	// Damage is set while the plan takes no writes, because stored messages are lost.
	Damage *DamageError

	session int
}

// SameLog reports whether all that was read of a plan under one standing still holds
// under another. If not, whatever was folded from it must be folded again.
func (s Standing) SameLog(other Standing) bool {
	return s.Generation == other.Generation && s.session == other.session
}

// Standing returns a plan's standing, without asking NATS. A change that another
// process has made shows within moments.
func (b *Bus) Standing(plan string) Standing {
	s := b.session.Load()
	g := s.catalog.Load().of(plan)
	return Standing{Generation: g.ID, Held: g.Held, Damage: g.Damage, session: s.number}
}
