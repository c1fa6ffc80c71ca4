package bus

import "sync"

// queues holds the deliveries of each busy plan in a partition. The zero value
// is empty.
type queues struct {
	mu    sync.Mutex
	plans map[string]*queue
}

type queue struct {
	// The first of the deliveries is being handled.
	deliveries []*delivery
	// resting is set between a failure and a try that will catch up from the log.
	resting bool
}

// add queues a delivery. It reports whether that is the plan's first, and
// returns those that the plan can now spare.
func (qs *queues) add(d *delivery) (first bool, spare []*delivery) {
	qs.mu.Lock()
	defer qs.mu.Unlock()
	q := qs.plans[d.Plan]
	if q == nil {
		if qs.plans == nil {
			qs.plans = map[string]*queue{}
		}
		qs.plans[d.Plan] = &queue{deliveries: []*delivery{d}}
		return true, nil
	}
	if q.deliveries = append(q.deliveries, d); q.resting {
		spare = q.thin()
	}
	return false, spare
}

// advance drops a plan's first delivery, and returns its next, if any.
func (qs *queues) advance(plan string) *delivery {
	qs.mu.Lock()
	defer qs.mu.Unlock()
	q := qs.plans[plan]
	if len(q.deliveries) == 1 {
		delete(qs.plans, plan)
		return nil
	}
	q.deliveries[0] = nil
	q.deliveries = q.deliveries[1:]
	return q.deliveries[0]
}

// rest keeps a failing plan's queue thin until wake, so that it cannot fill the
// partition's maxHeld. It returns the deliveries that the plan can spare.
func (qs *queues) rest(plan string) (spare []*delivery) {
	qs.mu.Lock()
	defer qs.mu.Unlock()
	qs.plans[plan].resting = true
	return qs.plans[plan].thin()
}

// wake must precede the next try, which may not see what arrives after its start.
func (qs *queues) wake(plan string) {
	qs.mu.Lock()
	defer qs.mu.Unlock()
	qs.plans[plan].resting = false
}

// thin removes the deliveries that stand between the first and the newest in the
// log. The first holds back the ack floor, by which [Bus.Await] goes. The newest
// is acked only when all before it are folded, so it outlasts a crash even where
// the first is a stale copy of a message that is acked already.
func (q *queue) thin() (spare []*delivery) {
	first := q.deliveries[0].Sequence
	newest := first
	for _, d := range q.deliveries {
		newest = max(newest, d.Sequence)
	}
	var kept []*delivery
	for _, d := range q.deliveries {
		if first < d.Sequence && d.Sequence < newest {
			spare = append(spare, d)
		} else {
			kept = append(kept, d)
		}
	}
	q.deliveries = kept
	return spare
}

func (qs *queues) all() []*delivery {
	qs.mu.Lock()
	defer qs.mu.Unlock()
	var held []*delivery
	for _, q := range qs.plans {
		held = append(held, q.deliveries...)
	}
	return held
}
