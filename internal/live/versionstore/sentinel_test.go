//go:build unix

package versionstore_test

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"syscall"
	"testing"

	"github.com/redis/go-redis/v9"

	"github.com/timefence/timefence/internal/live/versionstore"
	"github.com/timefence/timefence/internal/testenv"
)

const (
	redisPassword    = "redis-secret"
	sentinelPassword = "sentinel-secret"
)

// node is a Redis or a Sentinel that speaks only TLS.
type node struct {
	address string
	process *os.Process
}

// startNode runs redis-server with a configuration file, which a Sentinel must have.
func startNode(t *testing.T, certificate testenv.Certificate, config string, args ...string) node {
	t.Helper()
	address := testenv.FreeAddress(t)
	host, port, _ := net.SplitHostPort(address)
	folder := t.TempDir()
	config += fmt.Sprintf("\nbind %s\nport 0\ntls-port %s\ndir %q\ntls-replication yes\n", host, port, folder)
	config += fmt.Sprintf("tls-cert-file %[1]q\ntls-ca-cert-file %[1]q\ntls-key-file %[2]q\n",
		certificate.CertFile, certificate.KeyFile)
	file := filepath.Join(folder, "redis.conf")
	testenv.Check(t, os.WriteFile(file, []byte(config), 0o600))

	server := exec.Command(testenv.Program(t, "redis-server"), append([]string{file}, args...)...)
	testenv.Check(t, server.Start())
	t.Cleanup(func() {
		_ = server.Process.Kill() // It may be dead already.
		_ = server.Wait()
	})
	testenv.Eventually(t, "redis-server listens", func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
	return node{address: address, process: server.Process}
}

// watchedRedis is a master and its replica, with three Sentinels that know it as "plans".
type watchedRedis struct {
	certificate testenv.Certificate
	master      node
	sentinels   []node
}

func startWatchedRedis(t *testing.T) watchedRedis {
	t.Helper()
	w := watchedRedis{certificate: testenv.NewCertificate(t)}
	config := fmt.Sprintf("requirepass %[1]s\nmasterauth %[1]s\nrepl-diskless-sync-delay 0\n", redisPassword)
	w.master = startNode(t, w.certificate, config)
	master := strings.Replace(w.master.address, ":", " ", 1)
	replica := startNode(t, w.certificate, config+"replicaof "+master)
	client := redis.NewClient(&redis.Options{
		Addr: replica.address, Password: redisPassword, TLSConfig: w.certificate.TLS,
	})
	defer client.Close()
	testenv.Eventually(t, "the replica follows", func() bool {
		return strings.Contains(client.Info(t.Context(), "replication").Val(), "master_link_status:up")
	})

	config = fmt.Sprintf(`requirepass %s
		sentinel monitor plans %s 2
		sentinel auth-pass plans %s
		sentinel down-after-milliseconds plans 1500
		sentinel failover-timeout plans 3000`, sentinelPassword, master, redisPassword)
	for range 3 {
		w.sentinels = append(w.sentinels, startNode(t, w.certificate, config, "--sentinel"))
	}
	for _, sentinel := range w.sentinels {
		w.awaitAcquainted(t, sentinel)
	}
	return w
}

// awaitAcquainted waits until a Sentinel knows enough to take part in a failover.
func (w watchedRedis) awaitAcquainted(t *testing.T, sentinel node) {
	client := redis.NewSentinelClient(&redis.Options{
		Addr: sentinel.address, Password: sentinelPassword, TLSConfig: w.certificate.TLS,
	})
	defer client.Close()
	testenv.Eventually(t, "the Sentinel knows the others", func() bool {
		known := client.Master(t.Context(), "plans").Val()
		return known["num-slaves"] == "1" && known["num-other-sentinels"] == "2"
	})
}

func (w watchedRedis) url() string {
	return fmt.Sprintf("rediss+sentinel://:%s@%s/1?addr=%s&addr=%s&master_name=plans&password=%s",
		sentinelPassword, w.sentinels[0].address, w.sentinels[1].address, w.sentinels[2].address, redisPassword)
}

func TestSentinel(t *testing.T) {
	t.Parallel()
	w := startWatchedRedis(t)
	testStore(t, connect(t, versionstore.RedisConfig{URL: w.url(), TLS: w.certificate.TLS}))

	for name, config := range map[string]versionstore.RedisConfig{
		"Redis's password":    {URL: strings.Replace(w.url(), "redis-", "bad-", 1), TLS: w.certificate.TLS},
		"Sentinel's password": {URL: strings.Replace(w.url(), "sentinel-", "bad-", 1), TLS: w.certificate.TLS},
		"master":              {URL: strings.Replace(w.url(), "=plans", "=other", 1), TLS: w.certificate.TLS},
		"authority":           {URL: w.url(), TLS: testenv.NewCertificate(t).TLS},
	} {
		err := connect(t, config).Ping(t.Context())
		if err == nil || !strings.Contains(err.Error(), w.sentinels[0].address) ||
			strings.Contains(err.Error(), "secret") {
			t.Errorf("with the wrong %s: got %v, want an error with the Sentinels and no password", name, err)
		}
	}
}

func TestTheStoreFollowsAFailover(t *testing.T) {
	t.Parallel()
	for name, signal := range map[string]syscall.Signal{"dead": syscall.SIGKILL, "hung": syscall.SIGSTOP} {
		t.Run("the master and a Sentinel are "+name, func(t *testing.T) {
			t.Parallel()
			w := startWatchedRedis(t)
			// The store starts with the one Sentinel that will fail, and must learn of the others.
			onlyFirst := strings.NewReplacer(
				"addr="+w.sentinels[1].address+"&", "", "addr="+w.sentinels[2].address+"&", "")
			store := connect(t, versionstore.RedisConfig{URL: onlyFirst.Replace(w.url()), TLS: w.certificate.TLS})
			put(t, store, "a", 0)

			testenv.Check(t, w.master.process.Signal(signal))
			testenv.Check(t, w.sentinels[0].process.Signal(signal))
			// The Sentinels learn of the new master one by one, so a read can still fail after a write.
			testenv.Eventually(t, "the new master takes a write, and gives it back", func() bool {
				putErr := store.Put(t.Context(), "a", versions(1)...)
				got, getErr := store.Get(t.Context(), "a", 1, 2)
				return putErr == nil && getErr == nil && reflect.DeepEqual(got, versions(1))
			})
		})
	}
}

func TestUsesTLS(t *testing.T) {
	for url, want := range map[string]bool{
		"rediss://h": true, "rediss+sentinel://h": true, "redis://h": false, "redis+sentinel://h": false, "": false,
	} {
		if got := versionstore.UsesTLS(url); got != want {
			t.Errorf("%q: got %v", url, got)
		}
	}
}
