package versionstore

import (
	"context"
	"errors"
	"fmt"
	"net"
	"time"
)

// probePause is the time between two probes of a Redis that hangs.
const probePause = 250 * time.Millisecond

// call runs some commands within the time limit. Once a call has run out of time, Redis
// counts as hung. Later calls then fail at once, until a probe in the background gets
// an answer. So only the calls that were under way have to wait.
func (r *Redis) call(ctx context.Context, commands func(context.Context) error) error {
	if r.hung.Load() {
		return r.hungError()
	}
	err := r.withinLimit(ctx, commands)
	switch {
	case err == nil:
		return nil
	case !isTimeout(err) || hasEnded(ctx):
		return fmt.Errorf("%s: %w", r.name, err)
	}
	if r.hung.CompareAndSwap(false, true) {
		go r.probeUntilAnswered()
	}
	return r.hungError()
}

func (r *Redis) withinLimit(ctx context.Context, commands func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, r.client.Options().ReadTimeout)
	defer cancel()
	return commands(ctx)
}

func (r *Redis) hungError() error {
	return fmt.Errorf("%s does not answer within %v", r.name, r.client.Options().ReadTimeout)
}

// probeUntilAnswered ends the hang once a command no longer runs out of time. An error
// that comes quickly holds nobody up, so it ends the hang too, as closing the store does.
func (r *Redis) probeUntilAnswered() {
	// A paused Redis may answer reads and hold only writes. So the probe is a write,
	// though one that changes nothing, since no plan has an empty name.
	probe := func(ctx context.Context) error { return r.client.Del(ctx, r.Key("")).Err() }
	for isTimeout(r.withinLimit(context.Background(), probe)) {
		time.Sleep(probePause)
	}
	r.hung.Store(false)
}

func isTimeout(err error) bool {
	netErr, isNetErr := errors.AsType[net.Error](err)
	return errors.Is(err, context.DeadlineExceeded) || isNetErr && netErr.Timeout()
}

// hasEnded reports whether the caller has given up. It reads the clock too, because a
// socket can notice the context's deadline a moment before the context does.
func hasEnded(ctx context.Context) bool {
	deadline, hasDeadline := ctx.Deadline()
	return ctx.Err() != nil || hasDeadline && !time.Now().Before(deadline)
}
