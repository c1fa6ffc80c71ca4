package cli

import (
	"cmp"
	"context"
	"crypto/tls"
	"net/http"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

// defaultServer is where commands look for a server: at the default address of serve.
const defaultServer = "http://" + defaultListen

// remote is a running server and one of its plans, as the flags name them.
type remote struct {
	client client.Client
	// caFile holds --ca.
	caFile string
	// name is the plan's name. If the user gave none, it is empty until planName finds it.
	name string
	// dropped counts the simulated purchases that this command's settings have dropped.
	dropped twin.SimulatedPurchases
}

// register adds the flags that say how to reach the server.
func (r *remote) register(flags *pflag.FlagSet, defaultURL string) {
	flags.StringVar(&r.client.URL, "server", defaultURL, "the server's `URL`")
	flags.StringVar(&r.client.Token, "token", "", "the `SECRET` of your access token, if the server needs one")
	flags.StringVar(&r.caFile, "ca", "", "trust the certificate authority in this PEM `FILE`")
	fromEnvironment(flags, "server", "token", "ca")
}

// remoteWork is the work of a command that calls a server. The remote is ready for use.
type remoteWork func(ctx context.Context, r *remote, args []string) error

// onServer completes a command that works on a whole server. It adds the server's
// flags, and makes the command do the work. Unless the command has set Args, it
// takes no arguments.
func (a *App) onServer(cmd *cobra.Command, work remoteWork) *cobra.Command {
	return a.onRemote(cmd, new(remote), work)
}

// onPlan is onServer for a command that works on one plan, and so also takes
// --name. It must be called after the command's own flags have been added.
func (a *App) onPlan(cmd *cobra.Command, work remoteWork) *cobra.Command {
	r := new(remote)
	flags := cmd.Flags()
	flags.StringVar(&r.name, "name", "", "the plan's `NAME` on the server (default: the server's only plan)")
	if flags.Lookup("plan") == nil {
		flags.SetNormalizeFunc(planMeansName)
	}
	return a.onRemote(cmd, r, work)
}

// onNamedPlan is onPlan for a command that must never guess its plan.
func (a *App) onNamedPlan(cmd *cobra.Command, work remoteWork) *cobra.Command {
	a.onPlan(cmd, func(ctx context.Context, r *remote, args []string) error {
		if err := r.checkNamed(); err != nil {
			return err
		}
		return work(ctx, r, args)
	})
	cmd.Flag("name").Usage = "the plan's `NAME` on the server"
	require(cmd, "name")
	return cmd
}

// checkNamed fails unless --name holds a name that a plan can have. An empty one, as from
// an unset variable in a script, would otherwise stand for the server's only plan.
func (r *remote) checkNamed() error {
	if err := events.CheckPlanName(r.name); err != nil {
		return fault.Invalid.Errorf("--name: %w", err)
	}
	return nil
}

// planMeansName makes --plan another spelling of --name.
func planMeansName(_ *pflag.FlagSet, flag string) pflag.NormalizedName {
	if flag == "plan" {
		return "name"
	}
	return pflag.NormalizedName(flag)
}

// onRemote does what onServer and onPlan have in common.
func (a *App) onRemote(cmd *cobra.Command, r *remote, work remoteWork) *cobra.Command {
	r.register(cmd.Flags(), defaultServer)
	if cmd.Args == nil {
		cmd.Args = cobra.NoArgs
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := a.setUpClient(r); err != nil {
			return err
		}
		return work(cmd.Context(), r, args)
	}
	return cmd
}

// setUpClient makes a remote ready for use, once its flags are parsed. It sends nothing.
func (a *App) setUpClient(r *remote) error {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.DisableKeepAlives = true // Most commands end after a call or two.
	if r.caFile != "" {
		authorities, err := server.LoadAuthorities(r.caFile)
		if err != nil {
			return err
		}
		transport.TLSClientConfig = &tls.Config{RootCAs: authorities}
	}
	r.client.HTTP = &http.Client{Transport: transport}
	r.client.User = cmp.Or(a.Getenv("USER"), a.Getenv("USERNAME"))
	return nil
}
