package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"time"

	"github.com/spf13/pflag"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/replay"
	"github.com/timefence/timefence/services/optimizer"
)

// questionFlags are the flags that simulate, whatif and optimize share. Each of
// those commands puts a question about a plan file and its history, or about a
// live plan.
type questionFlags struct {
	plan    planFlags
	files   fileFlags
	through string
	remote  remote
	// serverFlag is --server, which knows whether a variable gave its value.
	serverFlag *pflag.Flag
}

func (f *questionFlags) register(flags *pflag.FlagSet) {
	f.plan.register(flags, "the plan `FILE`; with --server, the name of a plan on that server")
	f.files.register(flags)
	f.files.registerForPlan(flags)
	flags.StringVar(&f.through, "through", "",
		"use the files up to this `PERIOD` (default: the period of the last order)")
	// --server has no default here, because giving it is what sends the question to a server.
	f.remote.register(flags, "")
	f.serverFlag = flags.Lookup("server")
	flags.StringVar(&f.remote.name, "name", "", "use the plan of this `NAME` on a running server, instead of files")
}

// recordedDemandUsage is the help of --demand for the commands that can replay a history.
const recordedDemandUsage = "the `KIND` of demand: recorded replays the history, resampled draws from it,\n" +
	"and sampled draws from simulation.demand (default: recorded if there is a history)"

// isForServer reports whether the question goes to a server. A plan file on the
// command line wins over a server that only the environment names.
func (f *questionFlags) isForServer() bool {
	switch {
	case f.remote.name != "":
		return true
	case f.remote.client.URL == "":
		return false
	case isSetByVariable(f.serverFlag):
		return !f.plan.isFile()
	default:
		return true
	}
}

// answer is the result of a question, with the plan that it was about.
type answer struct {
	model  *engine.Model
	result *analysis.Result
}

// runQuestion answers a request, here or on a server, and shows the answer. The
// request holds the command's own flags, and runQuestion adds --set.
func (a *App) runQuestion(ctx context.Context, f *questionFlags, request analysis.Request) error {
	ask := a.askLocally
	if f.isForServer() {
		ask = a.askServer
	}
	answer, err := ask(ctx, f, request)
	if err != nil {
		return err
	}
	return a.showAnswer(answer)
}

// askLocally answers a request in this process, from a plan file and any history.
func (a *App) askLocally(ctx context.Context, f *questionFlags, request analysis.Request) (answer, error) {
	if f.plan.path == "" {
		return answer{}, fault.Invalid.Errorf("give a plan file with --plan, or a live plan with --server")
	}
	// A what-if compares the plan with and without --set, so --set goes into its
	// request. For the other questions, --set changes the plan as it is loaded.
	var planSets []string
	if request.Kind == analysis.WhatIf {
		request.Set = f.plan.sets
	} else {
		planSets = f.plan.sets
	}
	model, err := loadPlan(f.plan.path, planSets...)
	if err != nil {
		return answer{}, err
	}

	subject := analysis.Subject{Model: model}
	if f.files.given() {
		timeline, _, err := a.readHistory(&f.files, model, f.through)
		if err != nil {
			return answer{}, err
		}
		subject.History, err = replay.History(model, timeline, a.Now())
		if err != nil {
			return answer{}, err
		}
	}

	job, err := analysis.NewJob(request, subject)
	if err != nil {
		return answer{}, err
	}
	bar := a.newProgress(string(request.Kind))
	defer bar.close()
	job.Progress = bar.count
	result, err := job.Run(ctx)
	return answer{model: model, result: result}, err
}

// askServer runs a request as a job on a server, and waits for its answer. If the
// user interrupts the wait, it cancels the job.
func (a *App) askServer(ctx context.Context, f *questionFlags, request analysis.Request) (answer, error) {
	if f.files.given() || f.through != "" || f.plan.isFile() {
		return answer{}, fault.Invalid.Errorf(
			"a server answers from its own log and settings; give --name, and no files")
	}
	r := &f.remote
	r.name = cmp.Or(r.name, f.plan.path)
	r.client.URL = cmp.Or(r.client.URL, defaultServer)
	if err := a.setUpClient(r); err != nil {
		return answer{}, err
	}

	request.Set = f.plan.sets
	job, err := post[*optimizer.Job](ctx, r, client.JSON(request), "jobs")
	if err != nil {
		return answer{}, err
	}
	const howToApply = "Job %s; 'timefence job --apply %[1]s' puts its result into effect.\n"
	// Whether a search's result is worth applying is known only at its end.
	isSearch := request.Kind == analysis.Optimize
	if isSearch {
		fmt.Fprintf(a.Stderr, "Job %s; 'timefence job %[1]s' shows its result again.\n", job.ID)
	} else {
		fmt.Fprintf(a.Stderr, howToApply, job.ID)
	}
	finished, err := a.awaitJob(ctx, r, job.ID)
	if ctx.Err() != nil {
		return answer{}, r.cancelInterruptedJob(ctx, job.ID)
	}
	if err == nil && isSearch && finished.result.Optimum.Recommended {
		fmt.Fprintf(a.Stderr, howToApply, job.ID)
	}
	return finished, err
}

// cancelInterruptedJob cancels a job although the context has ended. It always
// returns an error, which says that the job is cancelled or why that failed.
func (r *remote) cancelInterruptedJob(ctx context.Context, id string) error {
	ctx, stop := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer stop()
	if _, err := r.cancelJob(ctx, id); err != nil {
		return err
	}
	return fmt.Errorf("job %s is cancelled", id)
}

// showAnswer shows an answer. Its JSON is the one part of the result that is set.
func (a *App) showAnswer(answer answer) error {
	result := answer.result
	text := func(w io.Writer) { report.Analysis(w, &answer.model.Plan, result) }
	switch {
	case result.Simulation != nil:
		return show(a, result.Simulation, text)
	case result.Comparison != nil:
		return show(a, result.Comparison, text)
	default:
		return show(a, result.Optimum, text)
	}
}
