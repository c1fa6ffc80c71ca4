package bus

import (
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/internal/base/fault"
)

// Listener is a port on the embedded server.
type Listener struct {
	// Address is a host and port; port 0 picks a free one.
	Address string
	// Token, if set, is what clients must present.
	Token string
	// TLS, if set, encrypts the clients' connections.
	TLS *tls.Config
}

const (
	// embeddedName is the name that an embedded server gives its clients.
	embeddedName = "timefence"
	// noStoreLimit is more than any disk holds.
	noStoreLimit = 1 << 60
)

// Server is an embedded nats-server with JetStream.
type Server struct {
	options *server.Options
	log     *serverLog
	// nats is replaced when the guard restarts the server.
	nats atomic.Pointer[server.Server]

	// stopping is closed when the server is to stop, which ends the guard.
	stopping chan struct{}
	stopOnce sync.Once
	guarding sync.WaitGroup
	// checking guards limited, which says that the account is limited for the disk's sake.
	checking sync.Mutex
	limited  bool
}

// StartServer starts the server that [Open] would embed, and waits until it takes
// connections. It uses only the config's Dir, Listener, Scratch and Logger.
//
// The server refuses writes before its disk is quite full, and takes them again once
// there is room.
func StartServer(config Config) (*Server, error) {
	s, err := startUnguardedServer(config)
	if err != nil {
		return nil, err
	}
	s.startDiskGuard()
	return s, nil
}

func startUnguardedServer(config Config) (*Server, error) {
	if config.Dir == "" {
		return nil, fault.Invalid.Errorf("the embedded NATS server needs a folder for its data")
	}
	if err := os.MkdirAll(config.Dir, 0o700); err != nil {
		return nil, fmt.Errorf("start NATS: %w", err)
	}
	options := &server.Options{
		ServerName: embeddedName,
		JetStream:  true,
		StoreDir:   config.Dir,
		// By default JetStream acknowledges first, and syncs every two minutes.
		SyncAlways: !config.Scratch,
		DontListen: config.Listener == nil,
		NoSigs:     true,
	}
	if d, known := measureDisk(config.Dir); known {
		// NATS rewrites files as it starts, which is not safe without room.
		if d.Free < diskExhausted {
			return nil, fmt.Errorf("the disk that holds %s is full; free at least %s of it, and start again",
				config.Dir, formatBytes(d.reserve()))
		}
		// NATS's own limit is 75% of the disk as it finds it at its start. The guard
		// follows the disk instead.
		options.JetStreamMaxStore = noStoreLimit
	}
	if err := config.Listener.apply(options); err != nil {
		return nil, err
	}
	s := &Server{
		options:  options,
		log:      &serverLog{logger: config.Logger, fatal: make(chan error, 1)},
		stopping: make(chan struct{}),
	}
	if err := s.checkBlockFiles(); err != nil {
		return nil, fmt.Errorf("check the files of NATS: %w", err)
	}
	if err := s.start(); err != nil {
		return nil, err
	}
	return s, nil
}

// start runs a new nats-server, and waits until it takes connections.
func (s *Server) start() error {
	embedded, err := server.NewServer(s.options.Clone())
	if err != nil {
		return fmt.Errorf("start NATS: %w", err)
	}
	embedded.SetLogger(s.log, false, false)
	embedded.Start()
	for ready := false; !ready; {
		// The server reports a failure to start, such as a port in use, only to its log.
		select {
		case err := <-s.log.fatal:
			embedded.Shutdown()
			embedded.WaitForShutdown()
			return fmt.Errorf("start NATS: %w", err)
		default:
			ready = embedded.ReadyForConnections(50 * time.Millisecond)
		}
	}
	if address, listens := embedded.Addr().(*net.TCPAddr); listens {
		s.options.Port = address.Port // a restart must keep a port that was picked at random
	}
	s.nats.Store(embedded)
	return nil
}

// apply puts the listener's settings in the server's options. A nil listener
// changes nothing.
func (l *Listener) apply(options *server.Options) error {
	if l == nil {
		return nil
	}
	host, port, err := splitAddress(l.Address)
	if err != nil {
		return fmt.Errorf("%q is no address for NATS; write it like 127.0.0.1:4222", l.Address)
	}
	if port == 0 {
		port = server.RANDOM_PORT // the server would take 0 for its default port
	}
	options.Host = host
	options.Port = port
	options.Authorization = l.Token
	options.TLSConfig = l.TLS
	return nil
}

func splitAddress(address string) (host string, port int, err error) {
	host, portText, err := net.SplitHostPort(address)
	if err != nil {
		return "", 0, err
	}
	port, err = strconv.Atoi(portText)
	return host, port, err
}

// URL returns the address of the server's listener.
func (s *Server) URL() string { return s.nats.Load().ClientURL() }

// Stop shuts the server down, and waits until its files are closed.
func (s *Server) Stop() {
	s.stopOnce.Do(func() { close(s.stopping) })
	s.guarding.Wait()
	s.shutDown()
}

func (s *Server) shutDown() {
	running := s.nats.Load()
	running.Shutdown()
	running.WaitForShutdown()
}

// inProcessOptions connect a client to the server without a socket.
func (s *Server) inProcessOptions() []nats.Option {
	return []nats.Option{nats.InProcessServer(inProcess{s}), nats.Token(s.options.Authorization)}
}

// inProcess connects a client to whichever nats-server is running by then.
type inProcess struct{ server *Server }

func (p inProcess) InProcessConn() (net.Conn, error) { return p.server.nats.Load().InProcessConn() }

// serverLog passes the server's warnings and errors to a logger, and drops its
// other lines.
type serverLog struct {
	logger *slog.Logger
	// fatal takes the first fatal error, for [StartServer] to return.
	fatal chan error
	// ranOutOfDisk says that a write of the server's may have failed for lack of room.
	ranOutOfDisk atomic.Bool
}

func (*serverLog) Noticef(string, ...any)              {}
func (*serverLog) Debugf(string, ...any)               {}
func (*serverLog) Tracef(string, ...any)               {}
func (l *serverLog) Errorf(format string, args ...any) { l.Warnf(format, args...) }

func (l *serverLog) Warnf(format string, args ...any) {
	line := fmt.Sprintf(format, args...)
	// The disk may have been full too briefly for the guard to see it.
	if strings.Contains(line, syscall.ENOSPC.Error()) {
		l.ranOutOfDisk.Store(true)
	}
	if l.logger != nil {
		l.logger.Warn("NATS: " + line)
	}
}

func (l *serverLog) Fatalf(format string, args ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, args...):
	default:
		l.Warnf(format, args...)
	}
}
