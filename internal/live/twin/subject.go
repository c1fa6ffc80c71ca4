package twin

import (
	"context"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/base/fault"
)

// Mark gives intake a moment to judge the facts sent so far, and returns the end of the
// plan's log. What [Plan.Subject] returns for that mark never changes.
func (p *Plan) Mark(ctx context.Context) (uint64, error) {
	if _, err := p.Model(ctx); err != nil {
		return 0, err
	}
	p.awaitIntake(ctx)
	return p.bus.Head(ctx, p.Name)
}

// Subject returns what an analysis needs of the plan as it stood at a mark: its settings
// and, unless only sampled demand is wanted, the facts of its closed periods.
func (p *Plan) Subject(ctx context.Context, mark uint64, demand analysis.Demand) (analysis.Subject, error) {
	var subject analysis.Subject
	var recorder Recorder
	topic := events.IntakeControl
	if demand != analysis.Sampled {
		topic = events.AllOf("intake")
		subject.History = &recorder.History
	}
	for record, err := range p.bus.Read(ctx, p.Name, 0, topic) {
		if err != nil {
			return subject, err
		}
		if record.Sequence > mark {
			break
		}
		payload, err := record.Payload()
		if err != nil {
			return subject, err
		}
		recorder.Add(payload)
		if judged, ok := payload.(*events.Judged); ok {
			for i := range judged.Verdicts {
				if settings := judged.Verdicts[i].Settings; settings != nil {
					subject.Model = settings
				}
			}
		}
	}
	if subject.Model == nil {
		return subject, fault.Conflict.Errorf("plan %s was reopened, restored or deleted meanwhile; ask again", p.Name)
	}
	return subject, nil
}
