name: Cargo bikes
calendar: {period: month, start: 2025-01, timezone: UTC}
horizon: {frozen: 2, placing: [0.5, 0.5]}
supply: {interval: 1, receipts: reported}
suppliers:
  - {name: frames, share: 1, lead_time: {min: 3, max: 3}, unit_cost: 900}
economics: {currency: EUR, price: 2400, primary_backup: 1200, negotiated_backup: 1050}
