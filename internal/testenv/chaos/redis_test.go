//go:build linux

package chaos_test

import (
	"net/http"
	"syscall"

	"github.com/go-json-experiment/json"
	"github.com/redis/go-redis/v9"

	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/testenv"
)

func (s *stack) emptyRedis() string {
	client := redis.NewClient(&redis.Options{Addr: s.redisAddress})
	defer client.Close()
	testenv.Eventually(s.tb, "Redis is emptied", func() bool { return client.FlushAll(s.tb.Context()).Err() == nil })
	return s.redis.name
}

// killRedis keeps Redis down until every plan has gone on without it.
func (s *stack) killRedis() string {
	s.redis.kill()
	s.awaitClosesAndVersions()
	s.redis.start(s.tb)
	return s.redis.name
}

// hangRedis freezes Redis until every plan has gone on without it. Its port still
// takes connections meanwhile.
func (s *stack) hangRedis() string {
	s.redis.signal(syscall.SIGSTOP)
	s.awaitClosesAndVersions()
	s.redis.signal(syscall.SIGCONT)
	return s.redis.name
}

// spoilRedis gives each plan a first version that is none, or a key that is no hash.
func (s *stack) spoilRedis() string {
	ctx := s.tb.Context()
	client := redis.NewClient(&redis.Options{Addr: s.redisAddress})
	defer client.Close()
	var keys []string
	testenv.Eventually(s.tb, "Redis has every plan", func() bool {
		keys = client.Keys(ctx, "timefence:*").Val()
		return len(keys) >= len(s.senders)
	})
	// Reading the versions fills any gap, which would hide the spoilt value.
	s.awaitClosesAndVersions()
	for i, key := range keys {
		if i%2 == 0 {
			testenv.Check(s.tb, client.HSet(ctx, key, "0", "{}").Err())
		} else {
			testenv.Check(s.tb, client.Set(ctx, key, "{}", 0).Err())
		}
	}
	s.awaitClosesAndVersions()
	return s.redis.name
}

// awaitClosesAndVersions waits until every plan has closed more periods, and until its
// nervousness, which is worked out from the versions, covers them all.
func (s *stack) awaitClosesAndVersions() {
	s.awaitProgress(s.senders...)
	for _, sender := range s.senders {
		closed := int(sender.daysClosed.Load())
		read := request{method: http.MethodGet, path: "/v1/plans/" + sender.plan + "/nervousness"}
		var body []byte
		testenv.Eventually(s.tb, sender.plan+" tells its nervousness", func() bool {
			// Like any request of a sender's, this one fails if it is held up for long.
			var status int
			status, body = read.send(s.tb.Context(), s.gatewayURL)
			return status == http.StatusOK
		})
		var nervousness twin.Nervousness
		testenv.Check(s.tb, json.Unmarshal(body, &nervousness))
		versions := nervousness.Versions
		if len(versions) < closed || versions[0].Name == "" {
			s.tb.Errorf("%s has closed %d periods, but its nervousness is %.500s", sender.plan, closed, body)
		}
	}
}
