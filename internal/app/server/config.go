package server

import (
	"log/slog"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/access"
)

// Config holds the settings of one process. Most fields are flags of
// `timefence serve`, and the errors about them name those flags.
type Config struct {
	// Data is the folder of the embedded NATS. It is not used if NATS is set.
	Data string
	// Listen is the HTTP address. It may be empty in a process without the gateway.
	Listen string
	// Services names the services to run, from [ServiceNames]. Empty means all.
	Services []string
	// Tokens lists the access tokens, in the form that [access.ParseTokens] reads.
	// They are required unless Listen is empty or a loopback address.
	Tokens string
	// TLSCert and TLSKey are PEM files with which HTTP and the embedded NATS serve TLS.
	TLSCert, TLSKey string

	// NATS is the URL of an outside NATS. If it is empty, a NATS server is embedded.
	NATS string
	// NATSCredentials is a credentials file with which to sign in to the outside NATS.
	NATSCredentials string
	// NATSListen is an address at which other programs can reach the embedded NATS.
	NATSListen string
	// NATSToken is the secret that clients of NATSListen must give, or with which to
	// sign in to the outside NATS.
	NATSToken string
	// Replicas is the number of NATS nodes that keep a copy of each stream.
	Replicas int
	// Partitions is the number of partitions of new logs. See bus.Config.Partitions.
	Partitions int
	// MaxFactBytes limits the size of the log of facts. See bus.Config.MaxFactBytes.
	MaxFactBytes int64
	// Redis is the URL of the Redis that holds the plan versions. If it is empty,
	// they are held in memory.
	Redis string
	// CA, ClientCert and ClientKey are PEM files for reaching NATS and Redis over TLS.
	CA, ClientCert, ClientKey string
	// MaxLag is how long one of the process's services may leave an event
	// unfinished before the process is not ready. The default is [DefaultMaxLag].
	MaxLag time.Duration
	// KeepJobs is how long the gateway keeps a job that has ended. See gateway.Config.KeepJobs.
	KeepJobs time.Duration

	// Logger receives the log lines. By default nothing is logged.
	Logger *slog.Logger
	// Now tells the time. The default is the system's clock.
	Now func() time.Time
}

// DefaultMaxLag applies if Config.MaxLag is zero.
const DefaultMaxLag = 30 * time.Second

// maxPartitions keeps the consumers of a log within NATS's default limit of 1,000.
const maxPartitions = 128

// Runs reports whether the process runs a service.
func (c *Config) Runs(service string) bool {
	return len(c.Services) == 0 || slices.Contains(c.Services, service)
}

// ServesAPI reports whether the process runs the gateway.
func (c *Config) ServesAPI() bool { return c.Runs(gatewayName) }

func (c *Config) runsEveryService() bool {
	for _, name := range ServiceNames() {
		if !c.Runs(name) {
			return false
		}
	}
	return true
}

// check returns the first mistake that can be found without opening anything.
func (c *Config) check() error {
	if err := c.checkServices(); err != nil {
		return err
	}
	tokens, err := access.ParseTokens(c.Tokens)
	if err != nil {
		return fault.Invalid.Errorf("--tokens: %w", err)
	}
	if err := c.checkAddresses(); err != nil {
		return err
	}
	if len(tokens) == 0 {
		if err := c.checkSafeWithoutTokens(); err != nil {
			return err
		}
	}
	return c.checkNATS()
}

func (c *Config) checkServices() error {
	known := ServiceNames()
	for _, name := range c.Services {
		if !slices.Contains(known, name) {
			choices := strings.Join(known, ", ")
			return fault.Invalid.Errorf("--services: there is no service %q; choose from %s", name, choices)
		}
	}
	return nil
}

func (c *Config) checkAddresses() error {
	switch {
	case c.Listen == "" && c.ServesAPI():
		return fault.Invalid.Errorf("--listen: the gateway needs an address")
	case c.Listen != "" && !isAddress(c.Listen):
		return fault.Invalid.Errorf("--listen: write a host and a port, like 127.0.0.1:8080")
	case c.NATSListen != "" && !isAddress(c.NATSListen):
		return fault.Invalid.Errorf("--nats-listen: write a host and a port, like 127.0.0.1:4222")
	}
	return nil
}

// checkSafeWithoutTokens checks a config that has no token. Such a server admits
// every caller, so the user must have meant that, and other machines must not reach it.
func (c *Config) checkSafeWithoutTokens() error {
	switch {
	case c.Tokens != "":
		return fault.Invalid.Errorf(
			"--tokens or --tokens-file holds no token, which would leave the server open; add one, or drop the flag")
	case isExposed(c.Listen):
		return fault.Invalid.Errorf(
			"--listen: an address other than loopback needs --tokens, or anyone could change the plans")
	}
	return nil
}

func (c *Config) checkNATS() error {
	embedded := c.NATS == ""
	switch {
	case !embedded && c.NATSListen != "":
		return fault.Invalid.Errorf("--nats-listen opens the embedded NATS, which --nats replaces; keep one")
	case isExposed(c.NATSListen) && len(c.NATSToken) < access.MinSecret:
		return fault.Invalid.Errorf(
			"--nats-listen: an address other than loopback needs a --nats-token of 16 characters or more")
	case embedded && c.NATSListen == "" && !c.runsEveryService():
		return fault.Invalid.Errorf(
			"--services: the other services must be able to reach the bus; add --nats, or --nats-listen")
	case embedded && c.Replicas > 1:
		return fault.Invalid.Errorf("--replicas: more than 1 needs a NATS cluster; add --nats")
	case c.Partitions < 0 || c.Partitions > maxPartitions:
		return fault.Invalid.Errorf("--partitions: give a number from 1 to %d", maxPartitions)
	}
	return nil
}

// isAddress reports whether an address has the form host:port, with a numeric port.
func isAddress(address string) bool {
	_, port, err := net.SplitHostPort(address)
	if err != nil {
		return false
	}
	_, err = strconv.ParseUint(port, 10, 16)
	return err == nil
}

// isExposed reports whether other machines might reach a listener at an address.
// An empty address stands for no listener.
func isExposed(address string) bool {
	return address != "" && !access.IsLoopback(address)
}
