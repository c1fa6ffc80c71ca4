# Facts that lead to every type of event and every verdict. The test adds specversion, source and missing ids.

# This one waits for the plan.
- {type: timefence.forecast.revised, data: {periods: {2024-01: 50, 2024-02: 50, 2024-03: 50, 2024-04: 50, 2024-05: 50}}}
- type: timefence.plan.configured
  data:
    calendar: {start: 2024-01, timezone: Europe/Oslo, grace: 36h}
    horizon: {frozen: 1, placing: [0.6, 0.4]}
    policy: {flexibility: {alpha: 0.2, beta: 0.1}, safety_stock: {alpha: 0.1, beta: 0}}
    customers: {patience: {1: 10, 3: 5}, accept_negotiation: 0.5}
    supply: {receipts: reported, opening_stock: 10}
    suppliers:
      - {name: north, share: 0.7, lead_time: {min: 1, max: 3}, unit_cost: 60, max_order: 500}
      - {name: south, share: 0.3, lead_time: 2, unit_cost: 62}
    economics: {price: 100, primary_backup: 75, negotiated_backup: 70, holding: 1}
    limits: {lost_pct: 1, instability: 1}

- {id: first, type: timefence.order.placed, time: "2024-01-03T09:00:00Z", authid: sales, data: {order_id: A, line: 1, quantity: 40, due: "2024-04-15"}}
- {id: first, type: timefence.order.placed, time: "2024-01-03T09:00:00Z", data: {order_id: A, line: 1, quantity: 40}}
# More than the fence takes: some is delayed, some rescued and some lost.
- {type: timefence.order.placed, time: "2024-01-04T09:00:00Z", data: {order_id: B, line: cab, quantity: 200}}
- {type: timefence.order.placed, time: "2024-02-10T09:00:00Z", data: {order_id: C, quantity: 30}}
- {type: timefence.order.changed, data: {order_id: A, line: 1, quantity: 45, due: "2024-03-15"}}
- {type: timefence.order.cancelled, data: {order_id: unknown}}
- {type: timefence.order.returned, data: {order_id: A}}
- {type: timefence.order.shipped, data: {order_id: A, line: 1, quantity: 5}}
- {type: timefence.purchase.placed, data: {purchase_id: P1, supplier: north, quantity: 50, due: "2024-02-20"}}
- {type: timefence.purchase.changed, data: {purchase_id: P1, quantity: 60}}
- {type: timefence.period.ticked, data: {period: 2024-01}}

- {type: timefence.proposal.approved, data: {proposal_id: 2024-01-north, quantity: 80}}
- {type: timefence.proposal.rejected, data: {proposal_id: 2024-01-south}}
- {type: timefence.purchase.placed, data: {purchase_id: P2, supplier: north, quantity: 80, proposal_id: 2024-01-north}}
- {type: timefence.purchase.received, data: {purchase_id: P1, quantity: 55, due: "2024-03-05"}}
- {type: timefence.purchase.returned, data: {purchase_id: P1, quantity: 2}}
- {type: timefence.purchase.closed, data: {purchase_id: P1}}
- {type: timefence.stock.counted, data: {quantity: 61}}
- {type: timefence.order.placed, time: "2024-01-20T09:00:00Z", data: {order_id: late, quantity: 5}}
- {type: timefence.order.cancelled, data: {order_id: B, line: cab}}
- {type: timefence.period.ticked, data: {period: 2024-02}}

# Simulated purchases, and cycles that buy nothing.
- type: timefence.plan.configured
  data:
    calendar: {start: 2024-01, timezone: Europe/Oslo}
    horizon: {frozen: 2, placing: [1]}
    customers: {patience: 10}
    supply: {interval: 2, opening_stock: 10}
    suppliers: [{name: north, share: 1, lead_time: {observed: [1, 2]}, unit_cost: 60}]
    economics: {price: 100, primary_backup: 75, negotiated_backup: 70}
- {type: timefence.order.placed, data: {order_id: D, quantity: 300}}
- {type: timefence.period.ticked, data: {period: 2024-08}}

# A shortage, the planner's word, and then reported shipments and receipts.
- {type: timefence.limit.overridden, authid: planner, data: {period: 2024-09, sales_limit: 0, reason: holidays}}
- {type: timefence.limit.overridden, data: {period: 2024-10, sales_limit: null}}
- {type: timefence.order.changed, authid: planner, data: {order_id: D, reinstate: true, priority: 0, reason: key account}}
- {type: timefence.order.placed, data: {order_id: E, quantity: 20, due: "2024-12-15", customer: Lakeside, priority: 2}}
- {type: timefence.period.ticked, data: {period: 2024-09}}
- type: timefence.plan.configured
  data:
    calendar: {start: 2024-01, timezone: Europe/Oslo}
    horizon: {frozen: 2, placing: [1], sales_limit: capacity}
    policy: {cover: 1}
    customers: {patience: unlimited, shipments: reported}
    supply: {receipts: reported, opening_stock: 10, max_backup: 5}
    suppliers: [{name: north, share: 1, lead_time: 2, unit_cost: 60}]
    economics: {price: 100, primary_backup: 75, negotiated_backup: 70, late: 3}
- {type: timefence.simulated.dropped, data: {}}
- {type: timefence.order.shipped, data: {order_id: E, total: 25}}
- {type: timefence.order.shipped, data: {order_id: E, quantity: -10}}
- {type: timefence.period.ticked, data: {period: 2024-12}}

# Another system's plan.
- {type: timefence.version.reported, data: {version: first, frozen: 1, limits: {instability: 5}, periods: {2024-01: 10, 2024-03: 30}}}
