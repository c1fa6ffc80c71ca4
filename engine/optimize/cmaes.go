package optimize

import (
	"math"

	"gonum.org/v1/gonum/mat"
	gonum "gonum.org/v1/gonum/optimize"
)

// minimize makes one run of gonum's CMA-ES along some axes of the unit cube. Its
// first samples lie around start, with spread as their standard deviation. It stops after
// the given number of evaluations, or sooner if its samples have drawn close together.
// It returns nothing, because the cost function keeps the trials that it makes.
//
// CMA-ES knows no bounds. So a point outside the cube costs as much as the nearest
// one inside, plus penalty times the squared distance, which draws the search back.
func (s *search) minimize(cost func(point) float64, start point, along axes, spread, penalty float64, evaluations int) {
	if evaluations <= 0 || len(along) == 0 {
		return
	}
	covariance := mat.NewDiagDense(len(along), nil)
	for i := range along {
		covariance.SetDiag(i, spread*spread)
	}
	var cholesky mat.Cholesky
	cholesky.Factorize(covariance)

	// The run has settled when the geometric mean of its spreads falls to this.
	const settledSpread = 0.01
	method := &gonum.CmaEsChol{
		InitCholesky: &cholesky,
		InitStepSize: 1,
		Population:   4 + 2*len(along),
		StopLogDet:   2 * float64(len(along)) * math.Log(settledSpread),
		Src:          s.source,
	}
	problem := gonum.Problem{
		Func: func(coordinates []float64) float64 {
			nearest, squaredDistance := start.movedTo(along, coordinates).nearestInCube()
			return cost(nearest) + penalty*squaredDistance
		},
		Status: func() (gonum.Status, error) { return gonum.NotTerminated, s.err },
	}
	settings := &gonum.Settings{FuncEvaluations: evaluations, Converger: gonum.NeverTerminate{}}
	// The error is either s.err, or that of a run that broke down numerically. Such
	// a run has only ended early, and its trials still count.
	_, _ = gonum.Minimize(problem, start.along(along), settings, method)
}
