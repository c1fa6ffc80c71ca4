package bus

import (
	"context"
	"time"
)

const (
	// A node is left after this many checks in a row have failed, which is longer
	// than most elections take.
	roamAfter    = 3
	roamInterval = 2 * time.Second
)

// roam moves the connection on from a node that is cut off from its cluster,
// until the context ends. Such a node still answers pings, so the client library
// would stay with it.
func (b *Bus) roam(ctx context.Context) {
	checks := time.NewTicker(roamInterval)
	defer checks.Stop()
	for failed := 0; ; {
		select {
		case <-checks.C:
		case <-ctx.Done():
			return
		}
		if len(b.conn.Servers()) < 2 || !b.conn.IsConnected() || b.clusterAnswers(ctx) {
			failed = 0
		} else if failed++; failed == roamAfter {
			b.config.Logger.WarnContext(ctx, "this NATS node does not reach its cluster; trying another", "node", b.conn.ConnectedServerName())
			_ = b.conn.ForceReconnect() // it fails only on a closed connection
			failed = 0
		}
	}
}

func (b *Bus) clusterAnswers(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, roamInterval)
	defer cancel()
	_, err := b.js.AccountInfo(ctx)
	return err == nil
}
