package bus

import (
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

const (
	// diskInterval is how often the embedded server looks at its disk.
	diskInterval = 100 * time.Millisecond
	// restartPause is the least time between two restarts of the embedded server.
	restartPause = 2 * time.Second

	// unlimited is NATS's value for a limit that is not set.
	unlimited = -1
)

// startDiskGuard keeps the server from filling its disk, until it stops.
//
// Another program can still fill the disk. Once one of its writes has failed, NATS
// stores nothing more in that stream until it starts again. So the guard restarts it
// when there is room. To the clients, that is a lost connection like any other.
func (s *Server) startDiskGuard() {
	s.checkDisk()
	s.guarding.Go(func() {
		for s.runsAfter(diskInterval) {
			d, known := s.checkDisk()
			if known && d.Free > d.reserve() && s.log.ranOutOfDisk.Swap(false) {
				s.restart()
				s.runsAfter(restartPause)
			}
		}
	})
}

// runsAfter waits for some time, and reports whether the server is still to run.
func (s *Server) runsAfter(wait time.Duration) bool {
	select {
	case <-time.After(wait):
		return true
	case <-s.stopping:
		return false
	}
}

// checkDisk measures the disk. While less than the reserve is free, it limits the
// server's account to what fits above diskFloor, which binds every client.
//
// At other times the account has no limit. NATS would count the limit of the log of
// facts against it, and refuse to create a stream although there is room.
func (s *Server) checkDisk() (d disk, known bool) {
	s.checking.Lock()
	defer s.checking.Unlock()
	d, known = measureDisk(s.options.StoreDir)
	if !known {
		return d, false
	}
	if d.Free < diskExhausted {
		s.log.ranOutOfDisk.Store(true)
	}
	isShort := d.Free < d.reserve()
	if !isShort && !s.limited {
		return d, true
	}

	account := s.nats.Load().GlobalAccount()
	limits := server.JetStreamAccountLimits{
		MaxMemory: unlimited, MaxStore: unlimited,
		MaxStreams: unlimited, MaxConsumers: unlimited, MaxAckPending: unlimited,
		MemoryMaxStreamBytes: unlimited, StoreMaxStreamBytes: unlimited,
	}
	if isShort {
		limits.MaxStore = int64(account.JetStreamUsage().Store) + max(0, d.Free-diskFloor)
	}
	// This fails only while JetStream is down, and the next check tries again.
	if account.UpdateJetStreamLimits(map[string]server.JetStreamAccountLimits{"": limits}) == nil {
		s.limited = isShort
	}
	return d, true
}

// restart stops the server, and starts it on the same folder and port.
func (s *Server) restart() {
	s.log.Warnf("the disk ran out, and has room again; restarting")
	s.shutDown()
	if err := s.start(); err != nil {
		s.log.Warnf("%v; trying again", err)
		s.log.ranOutOfDisk.Store(true)
	}
}
