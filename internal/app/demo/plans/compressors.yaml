# An invented maker of air compressors, who reports shipments and receipts. Its main supplier of motors has
# stopped delivering, and few can be had elsewhere, so orders are late.
name: Air compressors
calendar: {period: month, start: 2021-01}
units: whole
horizon: {frozen: 2, placing: [0.34, 0.33, 0.33], moving_average: 6, sales_limit: capacity}
policy:
  safety_stock: {alpha: 0.2, beta: 0.05}
  cover: 0.5
customers: {patience: unlimited, shipments: reported}
supply: {interval: 1, receipts: reported, opening_stock: 900, max_backup: 20}
suppliers:
  - {name: Harbor Motors, share: 0.7, lead_time: 3, unit_cost: 820, multiple: 10}
  - {name: Valley Drives, share: 0.3, lead_time: 3, unit_cost: 860, multiple: 5}
economics:
  currency: USD
  price: 1650
  primary_backup: 1150
  negotiated_backup: 1050
  holding: 9
  manufacturing: 310
  late: 120
  capacity: 260
  overtime_ratio: 1.4
  max_capacity: 340
limits: {delayed_pct: 5, late_pct: 5}
simulation: {warmup: 24, demand: {normal: {mean: 200, sd: 15}}, forecast_error: {normal: {mean: 0, sd: 15}}}
