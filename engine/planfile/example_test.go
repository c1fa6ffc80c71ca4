package planfile_test

import (
	"fmt"

	"github.com/timefence/timefence/engine/planfile"
)

const pumps = `name: pumps
calendar: {start: 2026-01}
horizon:
  frozen: 2
  placing: [0.7, 0.3]
suppliers:
  - {name: acme, share: 1, lead_time: 4, unit_cost: 100}
economics: {price: 150, primary_backup: 130, negotiated_backup: 120}
`

func ExampleParse() {
	plan, err := planfile.Parse("plan.yaml", []byte(pumps), "suppliers.acme.lead_time.max=6")
	fmt.Println(plan.Suppliers[0].LeadTime.Mean(), err)

	_, err = planfile.Parse("plan.yaml", []byte(pumps+"suply: {interval: 2}"), "horizon.placing=[0.7, 0.2]")
	fmt.Println(err)
	// Output:
	// 5 <nil>
	// --set horizon.placing=[0.7, 0.2]: horizon.placing: the factors sum to 0.9; make them sum to 1
	// plan.yaml:9: suply: unknown key; did you mean "supply"?
}

func ExampleFormat() {
	plan, err := planfile.Parse("plan.yaml", []byte(pumps))
	if err != nil {
		panic(err)
	}
	fmt.Printf("%s", planfile.Format(plan))
	// Output:
	// name: pumps
	// calendar:
	//   period: month
	//   start: 2026-01
	//   close: manual
	// units: fractional
	// horizon:
	//   frozen: 2
	//   placing: [0.7, 0.3]
	//   moving_average: 6
	//   sales_limit: forecast
	// customers:
	//   shipments: simulated
	// supply:
	//   interval: 1
	//   receipts: simulated
	//   netting: position
	// suppliers:
	//   - name: acme
	//     share: 1
	//     lead_time: {min: 4, max: 4}
	//     unit_cost: 100
	// economics:
	//   price: 150
	//   primary_backup: 130
	//   negotiated_backup: 120
	//   overtime_ratio: 1
	// monitor:
	//   churn_weight: 0.8
	//   window: 12
	//   shortage_pct: 25
	//   close_within: "72h0m0s"
	// search:
	//   flexibility: {alpha: [0, 0.5], beta: [0, 0.5]}
	//   safety_stock: {alpha: [0, 0.5], beta: [0, 0.5]}
	//   cover: [0, 3]
	// simulation:
	//   periods: 144
	//   replications: 50
	//   seed: 1
}
