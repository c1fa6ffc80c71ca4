package twin

import (
	"context"
	"time"
)

// Losses says what is lost of the stored data, and still waits for an operator.
type Losses struct {
	// Messages counts the lost messages of facts whose plans are not known. Since is when
	// the last fact before them was stored, if that is known.
	Messages int       `json:"messages"`
	Since    time.Time `json:"since,omitzero"`
	// Events counts the lost messages of events, which were decided again from the facts.
	Events int `json:"events"`
	// Found is when those losses were noticed. It is absent if there are none.
	Found time.Time `json:"found,omitzero"`
	// Damaged names the plans that have lost facts, and so need a repair of their own.
	Damaged []string `json:"damaged"`
}

// Losses returns the losses that no operator has taken note of, and the damaged plans.
func (t *Twin) Losses(ctx context.Context) (*Losses, error) {
	names, err := t.Names(ctx)
	if err != nil {
		return nil, err
	}
	losses := new(Losses)
	for _, name := range names {
		if damage := t.bus.Standing(name).Damage; damage != nil && damage.NeedsRepair() {
			losses.Damaged = append(losses.Damaged, name)
		}
	}
	incident := t.bus.Incident()
	if incident.Accepted {
		return losses, nil
	}
	losses.Messages, losses.Events = int(incident.Unexplained), int(incident.Events.New)
	if losses.Messages > 0 {
		losses.Since = incident.LastKept
	}
	if losses.Messages > 0 || losses.Events > 0 {
		losses.Found = incident.Found
	}
	return losses, nil
}

// Unreadable reports whether the status is an [UnreadableStatus], whose figures mean nothing.
func (s Status) Unreadable() bool { return s.Damage != "" && s.Open == "" }
