package optimize

import (
	"math"

	"gonum.org/v1/gonum/mat"
	gonum "gonum.org/v1/gonum/optimize"
)

// descend minimizes a cost over the unit cube by one run of gonum's CMA-ES, from
// a start with a spread. It stops after so many evaluations, or sooner once its
// samples are closer together than candidates can differ.
//
// CMA-ES knows no bounds. A point outside is given the cost of the nearest one
// inside, plus a little that draws the search back: penalty times the squared
// distance.
func (s *search) descend(cost func(point) float64, start point, spread, penalty float64, evaluations int) {
	if evaluations <= 0 {
		return
	}
	covariance := mat.NewDiagDense(len(start), nil)
	for i := range start {
		covariance.SetDiag(i, spread*spread)
	}
	var cholesky mat.Cholesky
	cholesky.Factorize(covariance)

	const settled = 0.01
	method := &gonum.CmaEsChol{
		InitCholesky: &cholesky, InitStepSize: 1, Population: 4 + 2*len(start),
		StopLogDet: 2 * float64(len(start)) * math.Log(settled), Src: s.source,
	}
	problem := gonum.Problem{Func: func(x []float64) float64 {
		nearest, distance := point(x).inside()
		return cost(nearest) + penalty*distance
	}}
	problem.Status = func() (gonum.Status, error) { return gonum.NotTerminated, s.err }
	// The cost keeps the best that it sees, so a run that breaks down numerically
	// has only ended early.
	_, _ = gonum.Minimize(problem, start, &gonum.Settings{FuncEvaluations: evaluations, Converger: gonum.NeverTerminate{}}, method)
}
