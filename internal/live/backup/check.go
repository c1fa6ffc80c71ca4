package backup

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
)

// Contents says what a backup holds.
type Contents struct {
	// Taken is when the backup began.
	Taken time.Time `json:"taken"`
	Plans []string  `json:"plans"`
	// Messages counts the messages in the plans' logs of facts. One may hold many facts.
	Messages int `json:"messages"`
	// Events counts the events that the services derived.
	Events int `json:"events"`
	Jobs   int `json:"jobs"`
	// LeftOut lists the plans that were damaged when the backup was taken.
	LeftOut []LeftOut `json:"left_out,omitzero"`
	// ClockHeld lists the plans that close by the clock, which now waits to be released.
	// Only a restore sets it.
	ClockHeld []string `json:"clock_held,omitzero"`

	// factBytes and eventBytes are about the room that the records take in the two logs.
	factBytes, eventBytes int64
}

// LeftOut is a plan that a backup does not hold, and why.
type LeftOut struct {
	Plan   string `json:"plan"`
	Reason string `json:"reason"`
}

// Choice says which of a backup's plans to restore. The zero value takes all.
type Choice struct {
	// Plans names the plans to take.
	Plans []string
	// As is another name for the plan, if there is just one.
	As string
}

func (c Choice) takes(plan string) bool { return len(c.Plans) == 0 || slices.Contains(c.Plans, plan) }

// nameOf returns the name under which a plan is restored.
func (c Choice) nameOf(plan string) string { return cmp.Or(c.As, plan) }

// JobCheck returns an error if [Jobs.Import] would refuse a document. It is not a
// method of [Jobs], because a file is also checked without a server.
type JobCheck func(plan string, document []byte) error

// Check reads a whole backup as a restore would, and returns what it holds. Every error
// is of the kind [fault.Invalid].
func Check(file io.Reader, checkJob JobCheck) (*Contents, error) {
	return Choice{}.Check(file, checkJob)
}

// Check is like the function [Check], but only for the chosen plans, under the names that
// they would get. What is wrong with the records of another plan does not matter.
func (c Choice) Check(file io.Reader, checkJob JobCheck) (*Contents, error) {
	checker := &checker{choice: c, checkJob: checkJob}
	number := 0
	for e, err := range entries(file) {
		if err != nil {
			return nil, err
		}
		number++
		if err := checker.add(e); err != nil {
			return nil, damaged(number, err)
		}
	}
	if err := checker.checkChoice(); err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	if c.As != "" {
		checker.Plans = []string{c.As}
	}
	return &checker.Contents, nil
}

// checker counts and checks a backup's entries.
type checker struct {
	Contents
	choice   Choice
	checkJob JobCheck
	// plan is the plan whose entries are being read, and chain holds its records so far.
	plan  string
	chain bus.Chain
}

// add counts an entry, and returns an error if it is out of place or not valid.
func (c *checker) add(e *entry) error {
	switch {
	case e.Kind == kindHeader:
		c.Taken = e.Time
	case e.Kind == kindPlan:
		return c.startPlan(e.Plan)
	case e.Kind == kindLeftOut:
		c.LeftOut = append(c.LeftOut, LeftOut{Plan: e.Plan, Reason: string(e.data)})
	case c.plan == "":
		return errors.New("it belongs to no plan")
	case !c.choice.takes(c.plan):
	case e.Kind == kindRecord && (e.Topic == events.Facts || slices.Contains(derivedTopics, e.Topic)):
		if err := c.addRecord(e.record(c.plan)); err != nil {
			return fmt.Errorf("plan %s: %w", c.plan, err)
		}
	case e.Kind == kindJob:
		c.Jobs++
		return c.checkJob(c.plan, e.data)
	default:
		return errors.New("this release does not know its kind or topic")
	}
	return nil
}

var derivedTopics = events.Topics()

func (c *checker) startPlan(plan string) error {
	// The plans are sorted by name, so this also finds one that comes twice.
	if c.plan != "" && plan <= c.plan {
		return fmt.Errorf("the plan %.80q is out of order", plan)
	}
	c.plan = plan
	c.chain = bus.Chain{}
	if c.choice.takes(plan) {
		c.Plans = append(c.Plans, plan)
	}
	return events.CheckPlanName(plan)
}

func (c *checker) addRecord(record *bus.Record) error {
	if record.Topic == events.Facts {
		c.Messages++
		c.factBytes += record.CopySize()
		return c.chain.Add(record)
	}
	c.Events++
	c.eventBytes += record.CopySize()
	if _, err := events.Decode(record.Topic, record.Data); err != nil {
		return err
	}
	return c.chain.Add(record)
}

// checkChoice returns an error unless the backup, read to its end, has the chosen plans.
func (c *checker) checkChoice() error {
	for _, left := range c.LeftOut {
		if slices.Contains(c.choice.Plans, left.Plan) {
			return fmt.Errorf("the plan %s was damaged when this backup was taken; use an older one", left.Plan)
		}
	}
	for _, plan := range c.choice.Plans {
		if !slices.Contains(c.Plans, plan) {
			return fmt.Errorf("the backup has no plan %.80q; 'timefence restore --dry-run' lists its plans", plan)
		}
	}
	if c.choice.As == "" {
		return nil
	}
	if len(c.Plans) != 1 {
		return fmt.Errorf("another name needs exactly one plan, and not %d; choose one by its name", len(c.Plans))
	}
	return events.CheckPlanName(c.choice.As)
}
