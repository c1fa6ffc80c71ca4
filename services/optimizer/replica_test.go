package optimizer_test

import (
	"errors"
	"net/http"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
	"github.com/timefence/timefence/services/optimizer"
)

const resultsStream = "KV_TIMEFENCE_RESULTS"

// addLaggingReplica adds a mirror that shares the direct reads of the bucket, as a
// replica does, but that has only the first of two jobs, and never gets another.
func (s site) addLaggingReplica(first, second string) {
	js := s.bus.JetStream()
	onlyFirst := "$KV.TIMEFENCE_RESULTS.trucks." + first
	_, err := js.CreateStream(s.Context(), jetstream.StreamConfig{
		Name:         "LAGGING",
		Mirror:       &jetstream.StreamSource{Name: resultsStream, FilterSubject: onlyFirst},
		AllowDirect:  true,
		MirrorDirect: true,
	})
	testenv.Check(s, err)
	bucket, err := js.KeyValue(s.Context(), "TIMEFENCE_RESULTS")
	testenv.Check(s, err)
	testenv.Eventually(s, "the replica denies a job that exists", func() bool {
		_, err := bucket.Get(s.Context(), "trucks."+second)
		return errors.Is(err, jetstream.ErrKeyNotFound)
	})
}

func TestALaggingReplicaLosesNoJob(t *testing.T) {
	s := newSite(t)
	var ids []string
	for range 12 {
		ids = append(ids, s.submit(whatIf))
	}
	s.addLaggingReplica(ids[0], ids[1])

	s.worker()
	testenv.Eventually(t, "the queue is empty", func() bool { return s.stored("TIMEFENCE_JOBS") == 0 })
	for _, id := range ids {
		s.Get(t, jobs+"/"+id).Holds(`{"status":"done"}`)
	}
	listed := live.Decode[optimizer.Page](s.Get(t, jobs).Is(http.StatusOK)).Items
	if exported := s.export("trucks"); len(listed) != len(ids) || len(exported) != len(ids) {
		t.Errorf("of %d jobs, %d are listed and %d exported", len(ids), len(listed), len(exported))
	}
}

// stored counts the messages of a stream. A bucket's markers of removed keys count too.
func (s site) stored(name string) uint64 {
	stream, err := s.bus.JetStream().Stream(s.Context(), name)
	testenv.Check(s, err)
	return stream.CachedInfo().State.Msgs
}

// export returns the documents that a backup would hold of a plan's jobs.
func (s site) export(plan string) (documents [][]byte) {
	for document, err := range optimizer.Open(s.history(), nil).Export(s.Context(), plan) {
		testenv.Check(s, err)
		documents = append(documents, document)
	}
	return documents
}
