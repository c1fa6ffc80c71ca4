package live

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/timefence/timefence/internal/testenv"
)

// ConfiguredNATS is a real nats-server on loopback, set up by a configuration file.
type ConfiguredNATS struct {
	URL string

	tb          testing.TB
	server      *server.Server
	file, store string
}

// StartNATS runs a server until the test ends. The first text goes into the jetstream
// block of its configuration, and the second after that block.
func StartNATS(tb testing.TB, jetstream, rest string) *ConfiguredNATS {
	tb.Helper()
	n := &ConfiguredNATS{tb: tb, file: filepath.Join(tb.TempDir(), "nats.conf"), store: tb.TempDir()}
	n.write(jetstream, rest)
	options, err := server.ProcessConfigFile(n.file)
	testenv.Check(tb, err)
	options.NoSigs = true
	n.server, err = server.NewServer(options)
	testenv.Check(tb, err)
	n.server.Start()
	tb.Cleanup(func() {
		n.server.Shutdown()
		n.server.WaitForShutdown()
	})
	testenv.Eventually(tb, "NATS serves", func() bool { return n.server.ReadyForConnections(time.Second) })
	n.URL = n.server.ClientURL()
	return n
}

// Reload gives the running server a new configuration, as [StartNATS] takes it.
func (n *ConfiguredNATS) Reload(jetstream, rest string) {
	n.tb.Helper()
	n.write(jetstream, rest)
	testenv.Check(n.tb, n.server.Reload())
}

func (n *ConfiguredNATS) write(jetstream, rest string) {
	config := fmt.Sprintf("listen: \"127.0.0.1:-1\"\njetstream {\nstore_dir: %q\n%s\n}\n%s\n", n.store, jetstream, rest)
	testenv.Check(n.tb, os.WriteFile(n.file, []byte(config), 0o600))
}

// Account returns the configuration of an account with some JetStream limits. Clients
// that give no credentials use it.
func Account(limits string) string {
	return "accounts { planning { jetstream { " + limits + " }, users: [{user: timefence}] } }\nno_auth_user: timefence"
}
