package cli

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/services/optimizer"
)

// defaultListen is the HTTP address of serve and demo, unless --listen gives another.
const defaultListen = "127.0.0.1:8080"

type serveFlags struct {
	// config holds the flags that the server takes as they are.
	config server.Config

	tokensFile          string
	maxFactsMiB         uint32
	keepJobsDays        uint16
	logLevel, logFormat string
	// listenGiven says that config.Listen is the user's choice, and not the default.
	listenGiven bool
	// maxFactsGiven tells a 0 that lifts the limit from the default, which leaves it.
	maxFactsGiven bool
}

func (a *App) serveCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the server that keeps your live plans, with the dashboard and the API",
		Long: "Serve runs every service, the dashboard, the HTTP API and an embedded NATS message bus\n" +
			"in one process. With --nats and --services, each service can be a process of its own.",
		Example: "  timefence serve --data /var/lib/timefence\n" +
			"  timefence serve --nats nats://bus:4222 --redis redis://cache:6379 --services horizon,kpi",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			f.listenGiven = cmd.Flags().Changed("listen")
			f.maxFactsGiven = cmd.Flags().Changed("max-facts-mib")
			return a.runServe(cmd.Context(), &f)
		},
	}
	f.register(cmd.Flags())
	return cmd
}

func (f *serveFlags) register(flags *pflag.FlagSet) {
	c := &f.config

	// The process.
	flags.StringVar(&c.Data, "data", "timefence-data", "the `DIR` that holds all data, unless --nats is given")
	flags.StringSliceVar(&c.Services, "services", nil,
		"run only the services with these `NAMES`: "+strings.Join(server.ServiceNames(), ","))
	flags.DurationVar(&c.MaxLag, "max-lag", server.DefaultMaxLag,
		"report \"not ready\" while a service in this process is more than this `TIME` behind")
	flags.StringVar(&f.logLevel, "log-level", "info", "the lowest `LEVEL` to log: debug, info, warn or error")
	flags.StringVar(&f.logFormat, "log-format", "",
		"the log's `FORMAT`: text or json (default: text, unless --json is given)")

	// The API and the dashboard.
	flags.StringVar(&c.Listen, "listen", defaultListen,
		"the `ADDRESS` for HTTP; any but a loopback address needs tokens")
	flags.StringVar(&c.Tokens, "tokens", "",
		"access tokens, as `ROLE:NAME:SECRET` with commas between them; ROLE is read, feed or plan")
	flags.StringVar(&f.tokensFile, "tokens-file", "", "a `FILE` of access tokens, one on each line")
	flags.StringVar(&c.TLSCert, "tls-cert", "", "serve over TLS, with the certificate in this PEM `FILE`")
	flags.StringVar(&c.TLSKey, "tls-key", "", "the PEM `FILE` with the key of --tls-cert")
	flags.Uint16Var(&f.keepJobsDays, "keep-jobs-days", uint16(optimizer.DefaultKeep.Hours()/24),
		"remove a job and its result `N` days after it has ended; 0 keeps them for ever")

	// NATS and Redis.
	flags.StringVar(&c.NATS, "nats", "", "use the NATS at this `URL` instead of an embedded one")
	flags.StringVar(&c.NATSCredentials, "nats-creds", "", "sign in to --nats with this credentials `FILE`")
	flags.StringVar(&c.NATSListen, "nats-listen", "", "let other programs reach the embedded NATS at this `ADDRESS`")
	flags.StringVar(&c.NATSToken, "nats-token", "",
		"the `SECRET` that clients of --nats-listen must give, or with which to sign in to --nats")
	flags.IntVar(&c.Replicas, "replicas", 1,
		"keep the logs on `N` nodes of a NATS cluster; give it from the first start")
	flags.IntVar(&c.Partitions, "partitions", 0,
		"divide the plans among `N` partitions; only the first start counts\n"+
			"(default: 16, or 4 on the embedded NATS)")
	flags.Uint32Var(&f.maxFactsMiB, "max-facts-mib", 0,
		"refuse new facts once their log holds `N` MiB; 0 lifts the limit\n"+
			"(default: keep the limit that the log has, which at first is none)")
	flags.StringVar(&c.Redis, "redis", "",
		"keep the plan versions in the Redis at this `URL`: redis://, or redis+sentinel:// for Sentinel")
	flags.StringVar(&c.CA, "ca", "",
		"trust the certificate authority in this PEM `FILE`, for NATS (tls://) and Redis (rediss://)")
	flags.StringVar(&c.ClientCert, "client-cert", "", "present the certificate in this PEM `FILE` to NATS and Redis")
	flags.StringVar(&c.ClientKey, "client-key", "", "the PEM `FILE` with the key of --client-cert")

	// A variable can stand in for every one of them.
	flags.VisitAll(func(flag *pflag.Flag) { fromEnvironment(flags, flag.Name) })
}

// runServe runs a server until the context ends.
func (a *App) runServe(ctx context.Context, f *serveFlags) error {
	config, err := a.serverConfig(f)
	if err != nil {
		return err
	}
	s, err := server.Start(ctx, config)
	if errors.Is(err, context.Canceled) {
		return nil // A signal came during the start, which is no failure.
	}
	if err != nil {
		return err
	}
	defer s.Close()

	running := config.Services
	if running == nil {
		running = server.ServiceNames()
	}
	if s.NATSURL != "" {
		config.Logger.Info("NATS is open", "address", s.NATSURL)
	}
	config.Logger.Info("serving", "url", s.URL, "services", strings.Join(running, ","))
	<-ctx.Done()
	config.Logger.Info("finishing the work in hand")
	return nil
}

// serverConfig completes the server's settings from the flags that it cannot take as they are.
func (a *App) serverConfig(f *serveFlags) (server.Config, error) {
	config := f.config
	config.Now = a.Now
	config.MaxFactBytes = int64(f.maxFactsMiB) << 20
	if f.maxFactsGiven && f.maxFactsMiB == 0 {
		config.MaxFactBytes = bus.NoFactLimit
	}
	config.KeepJobs = cmp.Or(time.Duration(f.keepJobsDays)*24*time.Hour, optimizer.KeepForever)
	if f.tokensFile != "" {
		tokens, err := readFile(f.tokensFile)
		if err != nil {
			return server.Config{}, err
		}
		config.Tokens += "\n" + string(tokens)
	}
	// Several processes on one machine cannot all have the default address, so it
	// is left to the one that runs the gateway.
	if !config.ServesAPI() && !f.listenGiven {
		config.Listen = ""
	}
	logger, err := a.newLogger(f.logLevel, f.logFormat)
	if err != nil {
		return server.Config{}, err
	}
	config.Logger = logger
	return config, nil
}

// newLogger returns a logger on standard error, for the values of --log-level and --log-format.
func (a *App) newLogger(level, format string) (*slog.Logger, error) {
	var lowest slog.Level
	if err := lowest.UnmarshalText([]byte(level)); err != nil {
		return nil, fault.Invalid.Errorf(
			"--log-level: there is no level %q; choose from debug, info, warn, error", level)
	}
	if format == "" && a.asJSON {
		format = "json"
	}
	options := &slog.HandlerOptions{Level: lowest}
	switch format {
	case "json":
		return slog.New(slog.NewJSONHandler(a.Stderr, options)), nil
	case "text", "":
		return slog.New(slog.NewTextHandler(a.Stderr, options)), nil
	}
	return nil, fault.Invalid.Errorf("--log-format: there is no format %q; choose text or json", format)
}
