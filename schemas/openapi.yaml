components:
  schemas:
    AlternativePolicyStruct:
      properties:
        flexibility:
          $ref: "#/components/schemas/Rule"
        safety_stock:
          $ref: "#/components/schemas/Rule"
      required:
        - flexibility
        - safety_stock
      type: object
    AnalysisActual:
      properties:
        backlog:
          type:
            - number
            - "null"
        backup:
          type:
            - number
            - "null"
        from:
          type: string
        movement:
          $ref: "#/components/schemas/Movement"
        production:
          type:
            - number
            - "null"
        stock:
          type:
            - number
            - "null"
        summary:
          $ref: "#/components/schemas/Summary"
      required:
        - summary
        - movement
        - production
        - backlog
        - stock
        - backup
      type: object
    AnalysisComparison:
      properties:
        actual:
          $ref: "#/components/schemas/AnalysisActual"
        apply:
          items:
            type: string
          type: array
        baseline:
          $ref: "#/components/schemas/AnalysisSide"
        candidate:
          $ref: "#/components/schemas/AnalysisSide"
        cautions:
          items:
            type: string
          type: array
        changes:
          items:
            $ref: "#/components/schemas/PlanfileDifference"
          type: array
        demand:
          type: string
        difference:
          additionalProperties:
            $ref: "#/components/schemas/SimEstimate"
          type: object
        fidelity:
          $ref: "#/components/schemas/SimFidelity"
        from:
          type: string
        placeholder_costs:
          type: boolean
        quantity_difference:
          additionalProperties:
            $ref: "#/components/schemas/SimEstimate"
          type: object
        shock_baseline:
          type: boolean
        shocks:
          items:
            $ref: "#/components/schemas/AnalysisShock"
          type: array
        through:
          type: string
      required:
        - demand
        - changes
        - shocks
        - shock_baseline
        - baseline
        - candidate
        - difference
        - quantity_difference
        - apply
      type: object
    AnalysisOptimum:
      properties:
        apply:
          items:
            type: string
          type: array
        assumptions:
          items:
            type: string
          type: array
        baseline:
          $ref: "#/components/schemas/SimResult"
        broken:
          items:
            type: string
          type: array
        cover:
          format: double
          type: number
        curve:
          items:
            $ref: "#/components/schemas/OptimizePoint"
          type: array
        demand:
          type: string
        difference:
          additionalProperties:
            $ref: "#/components/schemas/SimEstimate"
          type: object
        evaluations:
          format: int64
          type: integer
        feasible:
          type: boolean
        frozen:
          format: int64
          type: integer
        interval:
          additionalProperties:
            items:
              type:
                - number
                - "null"
            maxItems: 2
            minItems: 2
            type:
              - array
              - "null"
          type: object
        limits:
          $ref: "#/components/schemas/Limits"
        misses:
          items:
            $ref: "#/components/schemas/OptimizeMiss"
          type: array
        on_bound:
          items:
            $ref: "#/components/schemas/OptimizeBound"
          type: array
        other_kind:
          $ref: "#/components/schemas/OptimizeAlternative"
        placeholder_costs:
          type: boolean
        policy:
          $ref: "#/components/schemas/OptimumPolicyStruct"
        present:
          $ref: "#/components/schemas/OptimizeChoice"
        recommended:
          type: boolean
        replications:
          format: int64
          type: integer
        sales_limit:
          type: string
        shares:
          additionalProperties:
            format: double
            type: number
          type: object
        summary:
          $ref: "#/components/schemas/Summary"
        supply_interval:
          format: int64
          type: integer
        sweep:
          type: string
        tested_on:
          items:
            type: string
          type: array
        tuned_on:
          items:
            type: string
          type: array
      required:
        - demand
        - recommended
        - present
        - limits
        - apply
        - feasible
        - baseline
        - difference
        - broken
        - misses
        - on_bound
        - evaluations
        - policy
        - cover
        - sales_limit
        - shares
        - frozen
        - supply_interval
        - summary
        - interval
        - replications
      type: object
    AnalysisRequest:
      additionalProperties: false
      properties:
        demand:
          enum:
            - sampled
            - resampled
            - recorded
          type: string
        evaluations:
          format: int64
          type: integer
        from:
          type: string
        frozen:
          items:
            format: int64
            type: integer
          type: array
        interval:
          items:
            format: int64
            type: integer
          type: array
        kind:
          enum:
            - simulate
            - whatif
            - optimize
          type: string
        replications:
          format: int64
          type: integer
        sales_limit:
          enum:
            - own
            - both
          type: string
        set:
          items:
            type: string
          type: array
        shock_baseline:
          type: boolean
        shocks:
          items:
            $ref: "#/components/schemas/AnalysisShock"
          type: array
        sweep:
          type: string
        values:
          items:
            format: double
            type: number
          type: array
        warmup:
          format: int64
          type: integer
      required:
        - kind
      type: object
    AnalysisResult:
      properties:
        optimum:
          $ref: "#/components/schemas/AnalysisOptimum"
        simulation:
          $ref: "#/components/schemas/AnalysisSimulation"
        whatif:
          $ref: "#/components/schemas/AnalysisComparison"
      type: object
    AnalysisShock:
      properties:
        amount:
          format: double
          type: number
        from:
          type: string
        kind:
          enum:
            - demand
            - late
            - out
          type: string
        supplier:
          type: string
        through:
          type: string
      required:
        - kind
        - from
      type: object
    AnalysisSide:
      properties:
        broken:
          items:
            type: string
          type: array
        interval:
          additionalProperties:
            items:
              type:
                - number
                - "null"
            maxItems: 2
            minItems: 2
            type:
              - array
              - "null"
          type: object
        movement:
          $ref: "#/components/schemas/Movement"
        periods:
          items:
            $ref: "#/components/schemas/SimPeriod"
          type: array
        quantities:
          additionalProperties:
            $ref: "#/components/schemas/SimEstimate"
          type: object
        replications:
          format: int64
          type: integer
        summary:
          $ref: "#/components/schemas/Summary"
        unit:
          type: string
      required:
        - quantities
        - broken
        - periods
        - unit
        - summary
        - interval
        - replications
      type: object
    AnalysisSimulation:
      properties:
        broken:
          items:
            type: string
          type: array
        demand:
          type: string
        interval:
          additionalProperties:
            items:
              type:
                - number
                - "null"
            maxItems: 2
            minItems: 2
            type:
              - array
              - "null"
          type: object
        placeholder_costs:
          type: boolean
        quantities:
          additionalProperties:
            $ref: "#/components/schemas/SimEstimate"
          type: object
        replications:
          format: int64
          type: integer
        settings:
          description: A plan's settings, in the form of a plan file. schemas/plan.schema.json describes every key.
          type: object
        summary:
          $ref: "#/components/schemas/Summary"
      required:
        - demand
        - quantities
        - broken
        - settings
        - summary
        - interval
        - replications
      type: object
    Approval:
      additionalProperties: false
      properties:
        quantity:
          description: Quantity to order. The default is the proposed quantity, or the approved one if the proposal is already approved.
          format: double
          type:
            - number
            - "null"
      type: object
    BackupContents:
      properties:
        clock_held:
          items:
            type: string
          type: array
        events:
          format: int64
          type: integer
        jobs:
          format: int64
          type: integer
        left_out:
          items:
            $ref: "#/components/schemas/BackupLeftOut"
          type: array
        messages:
          format: int64
          type: integer
        plans:
          items:
            type: string
          type: array
        taken:
          format: date-time
          type: string
      required:
        - taken
        - plans
        - messages
        - events
        - jobs
      type: object
    BackupLeftOut:
      properties:
        plan:
          type: string
        reason:
          type: string
      required:
        - plan
        - reason
      type: object
    ChangedOrder:
      properties:
        backlog:
          format: double
          type: number
        built:
          format: double
          type: number
        cancelled:
          format: double
          type: number
        cancelled_frozen:
          format: double
          type: number
        customer:
          type: string
        date:
          type: string
        delayed:
          format: double
          type: number
        flags:
          items:
            type: string
          type: array
        late:
          $ref: "#/components/schemas/OrderbookLateness"
        lost:
          format: double
          type: number
        notes:
          items:
            type: string
          type: array
        on_book:
          format: double
          type: number
        order_id:
          type: string
        ordered:
          format: double
          type: number
        priority:
          format: int64
          type: integer
        rescued:
          format: double
          type: number
        schedule:
          items:
            $ref: "#/components/schemas/OrderbookSlot"
          type: array
        shipped:
          format: double
          type: number
        shipped_beyond:
          format: double
          type: number
        story:
          items:
            $ref: "#/components/schemas/OrderbookStep"
          type: array
      required:
        - order_id
        - priority
        - ordered
        - built
        - on_book
        - lost
        - cancelled
        - cancelled_frozen
        - delayed
        - rescued
        - shipped
        - shipped_beyond
        - backlog
        - schedule
        - story
      type: object
    ChoicePolicyStruct:
      properties:
        cover:
          format: double
          type: number
        flexibility:
          $ref: "#/components/schemas/Rule"
        safety_stock:
          $ref: "#/components/schemas/Rule"
      required:
        - flexibility
        - safety_stock
      type: object
    ChosenColumn:
      properties:
        field:
          type: string
        format:
          type: string
        guessed:
          type: boolean
        header:
          type: string
      required:
        - field
        - header
      type: object
    CloseRequest:
      additionalProperties: false
      properties:
        dry_run:
          description: Only says which periods would close, and whether that goes past the last order.
          type: boolean
        force:
          description: Allows closing a period whose last day has not passed yet. Without it, such a request fails with 409.
          type: boolean
        through:
          description: Name of the last period to close.
          examples:
            - 2023-12
          type: string
      required:
        - through
      type: object
    Closed:
      properties:
        closed:
          format: int64
          type: integer
        dry_run:
          type: boolean
        last_order:
          type: string
        ledger:
          items:
            $ref: "#/components/schemas/Row"
          type: array
        periods:
          items:
            type: string
          type: array
        through:
          type: string
        warning:
          type: string
      required:
        - through
        - closed
        - ledger
      type: object
    ClosedRows:
      properties:
        orders:
          $ref: "#/components/schemas/Closings"
        purchases:
          $ref: "#/components/schemas/Closings"
      type: object
    Closing:
      properties:
        id:
          type: string
        line:
          type: string
        quantity:
          format: double
          type: number
      required:
        - id
        - quantity
      type: object
    Closings:
      properties:
        as_shipped:
          type: boolean
        closed:
          format: int64
          type: integer
        left:
          format: int64
          type: integer
        open:
          format: int64
          type: integer
        quantity:
          format: double
          type: number
        rows:
          items:
            $ref: "#/components/schemas/Closing"
          type: array
      required:
        - open
        - closed
        - quantity
        - rows
      type: object
    Column:
      properties:
        arrivals:
          format: double
          type: number
        awaited:
          format: double
          type: number
        backlog:
          format: double
          type: number
        backup:
          format: double
          type: number
        cancelled_frozen:
          format: double
          type: number
        demand:
          format: double
          type: number
        forecast:
          type:
            - number
            - "null"
        if_overdue_came:
          $ref: "#/components/schemas/OverdueCase"
        late_arrivals:
          format: double
          type: number
        limit_set_by:
          type: string
        orders:
          format: double
          type: number
        override:
          type:
            - number
            - "null"
        period:
          type: string
        planned:
          format: double
          type: number
        sales_limit:
          type:
            - number
            - "null"
        stock:
          format: double
          type: number
        waits_for_parts:
          format: double
          type: number
        zone:
          type: string
      required:
        - period
        - zone
        - orders
        - planned
        - forecast
        - sales_limit
        - override
        - demand
        - arrivals
        - backup
        - stock
        - backlog
        - waits_for_parts
        - cancelled_frozen
      type: object
    Counts:
      properties:
        accepted:
          format: int64
          type: integer
        duplicate:
          format: int64
          type: integer
        last_rejected:
          format: date-time
          type: string
        rejected:
          format: int64
          type: integer
        waiting:
          format: int64
          type: integer
      required:
        - accepted
        - duplicate
        - waiting
        - rejected
      type: object
    Cut:
      properties:
        basis:
          type: string
        booked:
          format: double
          type: number
        delayed:
          format: double
          type: number
        flexibility:
          format: double
          type: number
        forecast:
          format: double
          type: number
        fresh:
          format: double
          type: number
        lost:
          format: double
          type: number
        period:
          format: int64
          type: integer
        rescued:
          format: double
          type: number
        sales_limit:
          format: double
          type: number
      required:
        - period
        - booked
        - fresh
        - forecast
        - flexibility
        - sales_limit
        - delayed
        - rescued
        - lost
      type: object
    Deleted:
      properties:
        plan:
          type: string
      required:
        - plan
      type: object
    Difference:
      properties:
        key:
          type: string
        period:
          type: string
        refolded:
          type: string
        stored:
          type: string
      required:
        - period
        - key
        - stored
        - refolded
      type: object
    ErrorDetail:
      properties:
        location:
          description: Where the error occurred, e.g. 'body.items[3].tags' or 'path.thing-id'
          type: string
        message:
          description: Error message text
          type: string
        value:
          description: The value at the given location
      type: object
    ErrorModel:
      properties:
        detail:
          description: A human-readable explanation specific to this occurrence of the problem.
          examples:
            - Property foo is required but is missing.
          type: string
        errors:
          description: Optional list of individual error details
          items:
            $ref: "#/components/schemas/ErrorDetail"
          type: array
        instance:
          description: A URI reference that identifies the specific occurrence of the problem.
          examples:
            - https://example.com/error-log/abc123
          format: uri
          type: string
        status:
          description: HTTP status code
          examples:
            - 400
          format: int64
          type: integer
        title:
          description: A short, human-readable summary of the problem type. This value should not change between occurrences of the error.
          examples:
            - Bad Request
          type: string
        type:
          default: about:blank
          description: A URI reference to human-readable documentation for the error.
          examples:
            - https://example.com/errors/example
          format: uri
          type: string
      type: object
    Fact:
      properties:
        about:
          type: string
        by:
          type: string
        id:
          type: string
        late:
          type: boolean
        period:
          type: string
        reason:
          type: string
        received:
          format: date-time
          type: string
        sequence:
          format: int64
          minimum: 0
          type: integer
        source:
          type: string
        status:
          type: string
        text:
          type: string
        time:
          format: date-time
          type: string
        type:
          type: string
      required:
        - sequence
        - received
        - status
      type: object
    Health:
      properties:
        status:
          enum:
            - ok
          type: string
      required:
        - status
      type: object
    Import:
      properties:
        cancelled:
          format: int64
          type: integer
        changed:
          format: int64
          type: integer
        closed:
          $ref: "#/components/schemas/ClosedRows"
        closed_unbuilt:
          format: int64
          type: integer
        corrections:
          format: int64
          type: integer
        facts:
          $ref: "#/components/schemas/Counts"
        files:
          items:
            $ref: "#/components/schemas/ImportedFile"
          type: array
        kept_shipments:
          format: int64
          type: integer
        late_from:
          type: string
        late_rows:
          format: int64
          type: integer
        late_shipments:
          format: int64
          type: integer
        matches:
          items:
            $ref: "#/components/schemas/Match"
          type: array
        missing:
          format: int64
          type: integer
        needs_force:
          type: string
        new:
          format: int64
          type: integer
        rejections:
          items:
            $ref: "#/components/schemas/Rejection"
          type: array
        same:
          format: int64
          type: integer
        shipments:
          format: int64
          type: integer
        undated_shipments:
          format: int64
          type: integer
      required:
        - files
        - facts
        - rejections
        - new
        - changed
        - same
        - late_rows
      type: object
    ImportedFile:
      properties:
        cancelled:
          format: int64
          type: integer
        changed:
          format: int64
          type: integer
        closed_unbuilt:
          format: int64
          type: integer
        corrections:
          format: int64
          type: integer
        file:
          type: string
        filtered:
          format: int64
          type: integer
        kept_shipments:
          format: int64
          type: integer
        kind:
          type: string
        late_shipments:
          format: int64
          type: integer
        layout:
          $ref: "#/components/schemas/Layout"
        missing:
          format: int64
          type: integer
        new:
          format: int64
          type: integer
        rows:
          format: int64
          type: integer
        same:
          format: int64
          type: integer
        shipments:
          format: int64
          type: integer
        skipped:
          items:
            $ref: "#/components/schemas/Skipped"
          type: array
        statuses:
          items:
            $ref: "#/components/schemas/StatusTotal"
          type: array
        undated_shipments:
          format: int64
          type: integer
        used:
          format: int64
          type: integer
      required:
        - file
        - kind
        - rows
        - used
        - filtered
        - skipped
        - layout
        - new
        - changed
        - same
      type: object
    KeptApproval:
      properties:
        expected:
          type: string
        purchase_id:
          type: string
        quantity:
          format: double
          type: number
        supplier:
          type: string
      required:
        - purchase_id
        - supplier
        - quantity
        - expected
      type: object
    Layout:
      properties:
        columns:
          items:
            $ref: "#/components/schemas/ChosenColumn"
          type: array
        encoding:
          type: string
        encoding_guessed:
          type: boolean
        header_line:
          format: int64
          type: integer
        notes:
          items:
            type: string
          type: array
        separator:
          type: string
        sheet:
          type: string
        unused:
          items:
            type: string
          type: array
      required:
        - header_line
        - columns
        - unused
      type: object
    Ledger:
      properties:
        ledger:
          items:
            $ref: "#/components/schemas/Row"
          type: array
        placeholder_costs:
          type: boolean
        summary:
          $ref: "#/components/schemas/LedgerSummary"
      required:
        - summary
        - ledger
      type: object
    LedgerSummary:
      properties:
        cash_profit:
          type:
            - number
            - "null"
        churn:
          type:
            - number
            - "null"
        delayed_pct:
          type:
            - number
            - "null"
        delivery_time:
          type:
            - number
            - "null"
        global_nervousness:
          type:
            - number
            - "null"
        instability:
          type:
            - number
            - "null"
        late_pct:
          type:
            - number
            - "null"
        local_nervousness:
          type:
            - number
            - "null"
        lost_pct:
          type:
            - number
            - "null"
        on_time_pct:
          type:
            - number
            - "null"
        profit:
          type:
            - number
            - "null"
        weighted_churn:
          type:
            - number
            - "null"
      required:
        - profit
        - cash_profit
        - delayed_pct
        - lost_pct
        - late_pct
        - on_time_pct
        - delivery_time
        - instability
        - local_nervousness
        - global_nervousness
        - churn
        - weighted_churn
      type: object
    Limits:
      properties:
        delayed_pct:
          format: double
          type:
            - number
            - "null"
        delivery_time:
          format: double
          type:
            - number
            - "null"
        global_nervousness:
          format: double
          type:
            - number
            - "null"
        instability:
          format: double
          type:
            - number
            - "null"
        late_pct:
          format: double
          type:
            - number
            - "null"
        local_nervousness:
          format: double
          type:
            - number
            - "null"
        lost_pct:
          format: double
          type:
            - number
            - "null"
      type: object
    Losses:
      properties:
        damaged:
          items:
            type: string
          type: array
        events:
          format: int64
          type: integer
        found:
          format: date-time
          type: string
        messages:
          format: int64
          type: integer
        since:
          format: date-time
          type: string
      required:
        - messages
        - events
        - damaged
      type: object
    LostFact:
      properties:
        id:
          type: string
        source:
          type: string
        type:
          type: string
      required:
        - source
        - id
        - type
      type: object
    Match:
      properties:
        proposal_id:
          type: string
        purchase_id:
          type: string
        quantity:
          format: double
          type: number
        supplier:
          type: string
      required:
        - purchase_id
        - proposal_id
        - supplier
        - quantity
      type: object
    MonitorOpen:
      properties:
        kind:
          type: string
        message:
          type: string
        plan:
          type: string
        severity:
          type: string
        since:
          format: date-time
          type: string
        subject:
          type: string
      required:
        - kind
        - severity
        - message
        - since
      type: object
    Movement:
      properties:
        churn:
          type:
            - number
            - "null"
        weighted_churn:
          type:
            - number
            - "null"
      required:
        - churn
        - weighted_churn
      type: object
    NamedCut:
      properties:
        basis:
          type: string
        booked:
          format: double
          type: number
        delayed:
          format: double
          type: number
        flexibility:
          format: double
          type: number
        forecast:
          format: double
          type: number
        fresh:
          format: double
          type: number
        lost:
          format: double
          type: number
        period:
          type: string
        rescued:
          format: double
          type: number
        sales_limit:
          format: double
          type: number
      required:
        - period
        - booked
        - fresh
        - forecast
        - flexibility
        - sales_limit
        - delayed
        - rescued
        - lost
      type: object
    Need:
      properties:
        backlog:
          format: double
          type: number
        backup:
          format: double
          type: number
        cover:
          format: double
          type: number
        firm:
          format: double
          type: number
        on_order:
          format: double
          type: number
        overdue:
          format: double
          type: number
        requirement:
          format: double
          type: number
        rescued:
          format: double
          type: number
        safety_stock:
          format: double
          type: number
        soft:
          format: double
          type: number
        stock:
          format: double
          type: number
      required:
        - backlog
        - firm
        - rescued
        - soft
        - safety_stock
        - cover
        - stock
        - on_order
        - backup
        - requirement
      type: object
    Nervousness:
      properties:
        forecast:
          items:
            $ref: "#/components/schemas/NervousnessAccuracy"
          type: array
        mean:
          $ref: "#/components/schemas/NervousnessFigures"
        purchases:
          items:
            $ref: "#/components/schemas/NervousnessSwing"
          type: array
        versions:
          items:
            $ref: "#/components/schemas/NervousnessFigures"
          type: array
      required:
        - versions
        - mean
      type: object
    NervousnessAccuracy:
      properties:
        bias_pct:
          type:
            - number
            - "null"
        error_pct:
          type:
            - number
            - "null"
        forecasts:
          format: int64
          type: integer
        lag:
          format: int64
          type: integer
      required:
        - lag
        - forecasts
        - error_pct
        - bias_pct
      type: object
    NervousnessCauses:
      properties:
        changes:
          format: double
          type: number
        fence:
          format: double
          type: number
        forecast:
          format: double
          type: number
        orders:
          format: double
          type: number
        planner:
          format: double
          type: number
        settings:
          format: double
          type: number
        shipments:
          format: double
          type: number
      required:
        - orders
        - changes
        - shipments
        - forecast
        - fence
        - planner
        - settings
      type: object
    NervousnessChange:
      properties:
        causes:
          $ref: "#/components/schemas/NervousnessCauses"
        change:
          format: double
          type: number
        from:
          format: double
          type: number
        period:
          type: string
        to:
          format: double
          type: number
      required:
        - period
        - from
        - to
        - change
      type: object
    NervousnessComparison:
      properties:
        churn:
          type:
            - number
            - "null"
        from:
          type: string
        periods:
          items:
            $ref: "#/components/schemas/NervousnessChange"
          type: array
        to:
          type: string
        weighted_churn:
          type:
            - number
            - "null"
      required:
        - from
        - to
        - periods
        - churn
        - weighted_churn
      type: object
    NervousnessFigures:
      properties:
        churn:
          type:
            - number
            - "null"
        delivery_time:
          type:
            - number
            - "null"
        global_nervousness:
          type:
            - number
            - "null"
        instability:
          type:
            - number
            - "null"
        local_nervousness:
          type:
            - number
            - "null"
        version:
          type: string
        weighted_churn:
          type:
            - number
            - "null"
      required:
        - version
        - churn
        - weighted_churn
        - delivery_time
        - instability
        - local_nervousness
        - global_nervousness
      type: object
    NervousnessSwing:
      properties:
        mean:
          type:
            - number
            - "null"
        supplier:
          type: string
        swing_pct:
          type:
            - number
            - "null"
      required:
        - supplier
        - mean
        - swing_pct
      type: object
    NervousnessVersion:
      properties:
        causes:
          $ref: "#/components/schemas/OrderbookCauses"
        churn_weight:
          format: double
          type: number
        cuts:
          items:
            $ref: "#/components/schemas/Cut"
          type: array
        cycle:
          format: int64
          type: integer
        expected:
          items:
            format: double
            type: number
          type: array
        first:
          format: int64
          type: integer
        forecast:
          items:
            format: double
            type: number
          type: array
        frozen:
          format: int64
          type: integer
        periods:
          items:
            type: string
          type: array
        plan:
          items:
            format: double
            type: number
          type: array
        version:
          type: string
      required:
        - cycle
        - version
        - first
        - periods
        - frozen
        - plan
        - expected
        - churn_weight
      type: object
    NormalPromise:
      properties:
        complete:
          type: string
        decided_by:
          type: string
        needs_purchase:
          type: boolean
        schedule:
          items:
            $ref: "#/components/schemas/OrderbookSlot"
          type: array
        unplaced:
          format: double
          type: number
      required:
        - schedule
        - unplaced
        - decided_by
        - needs_purchase
      type: object
    OptimizeAlternative:
      properties:
        broken:
          items:
            type: string
          type: array
        cover:
          format: double
          type: number
        difference:
          additionalProperties:
            $ref: "#/components/schemas/SimEstimate"
          type: object
        feasible:
          type: boolean
        frozen:
          format: int64
          type: integer
        interval:
          additionalProperties:
            items:
              type:
                - number
                - "null"
            maxItems: 2
            minItems: 2
            type:
              - array
              - "null"
          type: object
        policy:
          $ref: "#/components/schemas/AlternativePolicyStruct"
        replications:
          format: int64
          type: integer
        sales_limit:
          type: string
        shares:
          additionalProperties:
            format: double
            type: number
          type: object
        summary:
          $ref: "#/components/schemas/Summary"
        supply_interval:
          format: int64
          type: integer
      required:
        - feasible
        - broken
        - difference
        - policy
        - cover
        - sales_limit
        - shares
        - frozen
        - supply_interval
        - summary
        - interval
        - replications
      type: object
    OptimizeBound:
      properties:
        key:
          type: string
        upper:
          type: boolean
        value:
          format: double
          type: number
      required:
        - key
        - value
        - upper
      type: object
    OptimizeChoice:
      properties:
        cover:
          format: double
          type: number
        frozen:
          format: int64
          type: integer
        policy:
          $ref: "#/components/schemas/ChoicePolicyStruct"
        sales_limit:
          type: string
        shares:
          additionalProperties:
            format: double
            type: number
          type: object
        supply_interval:
          format: int64
          type: integer
      required:
        - policy
        - cover
        - sales_limit
        - shares
        - frozen
        - supply_interval
      type: object
    OptimizeMiss:
      properties:
        conflict:
          type: boolean
        kpi:
          type: string
        limit:
          type:
            - number
            - "null"
        nearest:
          type:
            - number
            - "null"
      required:
        - kpi
        - limit
        - nearest
        - conflict
      type: object
    OptimizePoint:
      properties:
        baseline:
          $ref: "#/components/schemas/SimResult"
        broken:
          items:
            type: string
          type: array
        cover:
          format: double
          type: number
        difference:
          additionalProperties:
            $ref: "#/components/schemas/SimEstimate"
          type: object
        evaluations:
          format: int64
          type: integer
        feasible:
          type: boolean
        frozen:
          format: int64
          type: integer
        interval:
          additionalProperties:
            items:
              type:
                - number
                - "null"
            maxItems: 2
            minItems: 2
            type:
              - array
              - "null"
          type: object
        misses:
          items:
            $ref: "#/components/schemas/OptimizeMiss"
          type: array
        on_bound:
          items:
            $ref: "#/components/schemas/OptimizeBound"
          type: array
        other_kind:
          $ref: "#/components/schemas/OptimizeAlternative"
        policy:
          $ref: "#/components/schemas/PointPolicyStruct"
        replications:
          format: int64
          type: integer
        sales_limit:
          type: string
        shares:
          additionalProperties:
            format: double
            type: number
          type: object
        summary:
          $ref: "#/components/schemas/Summary"
        supply_interval:
          format: int64
          type: integer
        value:
          format: double
          type: number
      required:
        - value
        - feasible
        - baseline
        - difference
        - broken
        - misses
        - on_bound
        - evaluations
        - policy
        - cover
        - sales_limit
        - shares
        - frozen
        - supply_interval
        - summary
        - interval
        - replications
      type: object
    OptimizerJob:
      properties:
        attempts:
          format: int64
          type: integer
        by:
          type: string
        ended:
          format: date-time
          type: string
        error:
          type: string
        expires:
          format: date-time
          type: string
        id:
          type: string
        mark:
          format: int64
          minimum: 0
          type: integer
        plan:
          type: string
        progress:
          format: double
          type: number
        request:
          $ref: "#/components/schemas/AnalysisRequest"
        result:
          $ref: "#/components/schemas/AnalysisResult"
        status:
          enum:
            - queued
            - running
            - done
            - failed
            - cancelled
          type: string
        submitted:
          format: date-time
          type: string
      required:
        - id
        - plan
        - request
        - mark
        - status
        - progress
        - attempts
        - submitted
      type: object
    OptimumPolicyStruct:
      properties:
        cover:
          format: double
          type: number
        flexibility:
          $ref: "#/components/schemas/Rule"
        safety_stock:
          $ref: "#/components/schemas/Rule"
      required:
        - flexibility
        - safety_stock
      type: object
    OrderMove:
      properties:
        change:
          format: double
          type: number
        kind:
          type: string
        line:
          type: string
        order_id:
          type: string
        period:
          type: string
        quantity:
          format: double
          type: number
        reason:
          type: string
      required:
        - order_id
        - change
        - period
        - kind
        - quantity
        - reason
      type: object
    OrderbookCauses:
      properties:
        changes:
          items:
            format: double
            type: number
          type: array
        fence:
          items:
            format: double
            type: number
          type: array
        forecast:
          items:
            format: double
            type: number
          type: array
        orders:
          items:
            format: double
            type: number
          type: array
        planner:
          items:
            format: double
            type: number
          type: array
        settings:
          items:
            format: double
            type: number
          type: array
        shipments:
          items:
            format: double
            type: number
          type: array
      required:
        - orders
        - changes
        - forecast
        - fence
        - settings
      type: object
    OrderbookFate:
      properties:
        backlog:
          format: double
          type: number
        built:
          format: double
          type: number
        cancelled:
          format: double
          type: number
        cancelled_frozen:
          format: double
          type: number
        customer:
          type: string
        date:
          type: string
        delayed:
          format: double
          type: number
        flags:
          items:
            type: string
          type: array
        late:
          $ref: "#/components/schemas/OrderbookLateness"
        lost:
          format: double
          type: number
        on_book:
          format: double
          type: number
        order_id:
          type: string
        ordered:
          format: double
          type: number
        priority:
          format: int64
          type: integer
        rescued:
          format: double
          type: number
        schedule:
          items:
            $ref: "#/components/schemas/OrderbookSlot"
          type: array
        shipped:
          format: double
          type: number
        shipped_beyond:
          format: double
          type: number
        story:
          items:
            $ref: "#/components/schemas/OrderbookStep"
          type: array
      required:
        - order_id
        - priority
        - ordered
        - built
        - on_book
        - lost
        - cancelled
        - cancelled_frozen
        - delayed
        - rescued
        - shipped
        - shipped_beyond
        - backlog
        - schedule
        - story
      type: object
    OrderbookLateness:
      properties:
        cause:
          type: string
        periods:
          format: int64
          type: integer
        reason:
          type: string
        since:
          type: string
      required:
        - since
        - periods
        - cause
        - reason
      type: object
    OrderbookSlot:
      properties:
        period:
          type: string
        quantity:
          format: double
          type: number
        zone:
          type: string
      required:
        - period
        - quantity
        - zone
      type: object
    OrderbookStep:
      properties:
        kind:
          type: string
        line:
          type: string
        period:
          type: string
        quantity:
          format: double
          type: number
        reason:
          type: string
      required:
        - period
        - kind
        - quantity
        - reason
      type: object
    OverdueCase:
      properties:
        arrivals:
          format: double
          type: number
        backlog:
          format: double
          type: number
        backup:
          format: double
          type: number
        cancelled_frozen:
          format: double
          type: number
        demand:
          format: double
          type: number
        quantity:
          format: double
          type: number
        stock:
          format: double
          type: number
        waits_for_parts:
          format: double
          type: number
      required:
        - quantity
        - demand
        - arrivals
        - backup
        - stock
        - backlog
        - waits_for_parts
        - cancelled_frozen
      type: object
    Override:
      properties:
        at:
          format: date-time
          type: string
        booked:
          format: double
          type: number
        by:
          type: string
        frozen:
          type: boolean
        period:
          type: string
        reason:
          type: string
        sales_limit:
          format: double
          type: number
      required:
        - period
        - sales_limit
        - booked
        - frozen
        - at
      type: object
    OverrideRequest:
      additionalProperties: false
      properties:
        reason:
          description: Why. Orders that wait because of the override show it.
          type: string
        sales_limit:
          description: The most that the period may hold. 0 is a shutdown.
          format: double
          type: number
      required:
        - sales_limit
      type: object
    PageColumn:
      properties:
        items:
          items:
            $ref: "#/components/schemas/Column"
          type: array
        next:
          type: string
      required:
        - items
      type: object
    PageFact:
      properties:
        items:
          items:
            $ref: "#/components/schemas/Fact"
          type: array
        next:
          type: string
      required:
        - items
      type: object
    PageFate:
      properties:
        items:
          items:
            $ref: "#/components/schemas/OrderbookFate"
          type: array
        next:
          type: string
      required:
        - items
      type: object
    PageJob:
      properties:
        items:
          items:
            $ref: "#/components/schemas/OptimizerJob"
          type: array
        next:
          type: string
      required:
        - items
      type: object
    PageOpen:
      properties:
        items:
          items:
            $ref: "#/components/schemas/MonitorOpen"
          type: array
        next:
          type: string
      required:
        - items
      type: object
    PageOrderMove:
      properties:
        items:
          items:
            $ref: "#/components/schemas/OrderMove"
          type: array
        next:
          type: string
      required:
        - items
      type: object
    PageOverride:
      properties:
        items:
          items:
            $ref: "#/components/schemas/Override"
          type: array
        next:
          type: string
      required:
        - items
      type: object
    PageProposal:
      properties:
        items:
          items:
            $ref: "#/components/schemas/Proposal"
          type: array
        next:
          type: string
      required:
        - items
      type: object
    PagePurchase:
      properties:
        items:
          items:
            $ref: "#/components/schemas/Purchase"
          type: array
        next:
          type: string
      required:
        - items
      type: object
    PageReopening:
      properties:
        items:
          items:
            $ref: "#/components/schemas/Reopening"
          type: array
        next:
          type: string
      required:
        - items
      type: object
    PageSettingsChange:
      properties:
        items:
          items:
            $ref: "#/components/schemas/SettingsChange"
          type: array
        next:
          type: string
      required:
        - items
      type: object
    PageStatus:
      properties:
        items:
          items:
            $ref: "#/components/schemas/Status"
          type: array
        next:
          type: string
      required:
        - items
      type: object
    PageVersionInfo:
      properties:
        items:
          items:
            $ref: "#/components/schemas/VersionInfo"
          type: array
        next:
          type: string
      required:
        - items
      type: object
    PlanfileDifference:
      properties:
        from:
          type: string
        key:
          type: string
        to:
          type: string
      required:
        - key
        - from
        - to
      type: object
    Planned:
      properties:
        forecast:
          format: double
          type: number
        period:
          type: string
        quantity:
          format: double
          type: number
        zone:
          type: string
      required:
        - period
        - zone
        - quantity
        - forecast
      type: object
    PointPolicyStruct:
      properties:
        flexibility:
          $ref: "#/components/schemas/Rule"
        safety_stock:
          $ref: "#/components/schemas/Rule"
      required:
        - flexibility
        - safety_stock
      type: object
    Preview:
      properties:
        awaited:
          format: double
          type: number
        backlog_before:
          format: double
          type: number
        current:
          type: boolean
        fence:
          items:
            $ref: "#/components/schemas/NamedCut"
          type: array
        follows_shipments:
          type: boolean
        horizon:
          items:
            $ref: "#/components/schemas/Planned"
          type: array
        need:
          $ref: "#/components/schemas/Need"
        overdue:
          format: double
          type: number
        projected:
          $ref: "#/components/schemas/Projected"
        proposals:
          items:
            $ref: "#/components/schemas/SupplyProposal"
          type: array
        row:
          $ref: "#/components/schemas/Row"
        sequence:
          format: int64
          minimum: 0
          type: integer
      required:
        - sequence
        - current
        - row
        - fence
        - horizon
        - follows_shipments
        - backlog_before
        - overdue
        - awaited
        - projected
        - proposals
      type: object
    PriorityRequest:
      additionalProperties: false
      properties:
        line:
          description: The line that gets the priority. The default is the whole order.
          type: string
        priority:
          description: The new priority. Lower goes first, and an order that was given none has 1.
          format: int64
          type: integer
        reason:
          description: Why, for the order's story.
          type: string
      required:
        - priority
      type: object
    ProductImport:
      properties:
        cancelled:
          format: int64
          type: integer
        changed:
          format: int64
          type: integer
        closed:
          $ref: "#/components/schemas/ClosedRows"
        closed_unbuilt:
          format: int64
          type: integer
        corrections:
          format: int64
          type: integer
        facts:
          $ref: "#/components/schemas/Counts"
        kept_shipments:
          format: int64
          type: integer
        late_from:
          type: string
        late_rows:
          format: int64
          type: integer
        late_shipments:
          format: int64
          type: integer
        matches:
          items:
            $ref: "#/components/schemas/Match"
          type: array
        missing:
          format: int64
          type: integer
        new:
          format: int64
          type: integer
        plan:
          type: string
        product:
          type: string
        rejections:
          items:
            $ref: "#/components/schemas/Rejection"
          type: array
        same:
          format: int64
          type: integer
        shipments:
          format: int64
          type: integer
        undated_shipments:
          format: int64
          type: integer
      required:
        - product
        - plan
        - facts
        - rejections
        - new
        - changed
        - same
        - late_rows
      type: object
    Projected:
      properties:
        arrivals:
          format: double
          type: number
        backlog:
          format: double
          type: number
        backup:
          format: double
          type: number
        cancelled_frozen:
          format: double
          type: number
        demand:
          format: double
          type: number
        stock:
          format: double
          type: number
        waits_for_parts:
          format: double
          type: number
      required:
        - demand
        - arrivals
        - backup
        - stock
        - backlog
        - waits_for_parts
        - cancelled_frozen
      type: object
    Promise:
      properties:
        backlog:
          format: double
          type: number
        backup:
          format: double
          type: number
        complete:
          type: string
        decided_by:
          type: string
        needs_purchase:
          type: boolean
        overdue:
          format: double
          type: number
        quantity:
          format: double
          type: number
        reason:
          type: string
        schedule:
          items:
            $ref: "#/components/schemas/OrderbookSlot"
          type: array
        unplaced:
          format: double
          type: number
        without_backup:
          $ref: "#/components/schemas/NormalPromise"
      required:
        - quantity
        - schedule
        - unplaced
        - decided_by
        - backup
        - needs_purchase
        - backlog
        - overdue
        - reason
      type: object
    Proposal:
      properties:
        approved:
          format: double
          type: number
        due:
          type: string
        need:
          $ref: "#/components/schemas/Need"
        period:
          type: string
        proposal_id:
          type: string
        quantity:
          format: double
          type: number
        reason:
          type: string
        status:
          type: string
        supplier:
          type: string
        unit_cost:
          format: double
          type: number
      required:
        - period
        - need
        - status
        - proposal_id
        - supplier
        - quantity
        - unit_cost
        - due
        - reason
      type: object
    Purchase:
      properties:
        arrives:
          type: string
        due:
          type: string
        expected:
          type: string
        line:
          type: string
        open:
          format: double
          type: number
        origin:
          type: string
        part:
          type: string
        placed:
          type: string
        proposal_id:
          type: string
        purchase_id:
          type: string
        quantity:
          format: double
          type: number
        received:
          format: double
          type: number
        status:
          type: string
        supplier:
          type: string
      required:
        - purchase_id
        - supplier
        - origin
        - status
        - quantity
        - received
        - open
        - placed
        - expected
      type: object
    Readiness:
      properties:
        lag:
          additionalProperties:
            format: int64
            minimum: 0
            type: integer
          description: Number of events that each service has yet to process, whichever process runs it. Omitted if NATS does not report it in time, or if this process serves only probes and metrics.
          type: object
        status:
          enum:
            - ok
          type: string
      required:
        - status
      type: object
    ReinstateRequest:
      additionalProperties: false
      properties:
        line:
          description: The line to reinstate. The default is every line that has lost something.
          type: string
        reason:
          description: Why, for the order's story.
          type: string
      type: object
    Rejection:
      properties:
        place:
          type: string
        reason:
          type: string
        row:
          format: int64
          type: integer
        type:
          type: string
      required:
        - row
        - type
        - reason
      type: object
    Released:
      properties:
        due:
          format: int64
          type: integer
        plan:
          type: string
        was_held:
          type: boolean
      required:
        - plan
        - was_held
        - due
      type: object
    RenameRequest:
      additionalProperties: false
      properties:
        to:
          description: The new name, which no other plan may have.
          examples:
            - light-trucks
          type: string
      required:
        - to
      type: object
    Renamed:
      properties:
        from:
          type: string
        to:
          type: string
      required:
        - from
        - to
      type: object
    ReopenRequest:
      additionalProperties: false
      properties:
        dry_run:
          description: Reports what would be withdrawn, and changes nothing.
          type: boolean
        from:
          description: Name of the first period that is to be open again.
          examples:
            - 2023-10
          type: string
        reason:
          description: Why, for the record. At most 1,000 bytes.
          type: string
      required:
        - from
      type: object
    Reopening:
      properties:
        approved:
          items:
            $ref: "#/components/schemas/KeptApproval"
          type: array
        at:
          format: date-time
          type: string
        by:
          type: string
        clock_held:
          type: boolean
        from:
          type: string
        ledger:
          items:
            $ref: "#/components/schemas/Row"
          type: array
        reason:
          type: string
        through:
          type: string
        withdrawn:
          format: int64
          type: integer
      required:
        - from
        - at
        - withdrawn
        - ledger
        - approved
      type: object
    Repaired:
      properties:
        clock_held:
          type: boolean
        facts:
          format: int64
          type: integer
        lost:
          items:
            $ref: "#/components/schemas/LostFact"
          type: array
        messages:
          format: int64
          type: integer
        plan:
          type: string
        reopen_from:
          type: string
        since:
          format: date-time
          type: string
      required:
        - plan
        - messages
        - facts
        - lost
      type: object
    Report:
      properties:
        file:
          type: string
        filtered:
          format: int64
          type: integer
        kind:
          type: string
        layout:
          $ref: "#/components/schemas/Layout"
        rows:
          format: int64
          type: integer
        skipped:
          items:
            $ref: "#/components/schemas/Skipped"
          type: array
        statuses:
          items:
            $ref: "#/components/schemas/StatusTotal"
          type: array
        used:
          format: int64
          type: integer
      required:
        - file
        - kind
        - rows
        - used
        - filtered
        - skipped
        - layout
      type: object
    Reported:
      properties:
        facts:
          $ref: "#/components/schemas/Counts"
        file:
          $ref: "#/components/schemas/Report"
        rejections:
          items:
            $ref: "#/components/schemas/Rejection"
          type: array
      required:
        - file
        - facts
        - rejections
      type: object
    Row:
      properties:
        arrived:
          format: double
          type: number
        backlog:
          format: double
          type: number
        backlog_cause:
          type: string
        backup_cost:
          format: double
          type: number
        cancelled_frozen:
          format: double
          type: number
        cash_profit:
          format: double
          type: number
        churn:
          type:
            - number
            - "null"
        count_difference:
          format: double
          type: number
        delayed:
          format: double
          type: number
        delivery_time:
          type:
            - number
            - "null"
        due:
          format: double
          type: number
        expected:
          items:
            format: double
            type: number
          type: array
        fence:
          type: string
        flexibility:
          type:
            - number
            - "null"
        forecast:
          type:
            - number
            - "null"
        fresh:
          format: double
          type: number
        global_nervousness:
          type:
            - number
            - "null"
        holding_cost:
          format: double
          type: number
        instability:
          type:
            - number
            - "null"
        late_cost:
          format: double
          type: number
        local_nervousness:
          type:
            - number
            - "null"
        lost:
          format: double
          type: number
        manufacturing_cost:
          format: double
          type: number
        negotiated:
          format: double
          type: number
        on_time:
          format: double
          type: number
        ordered:
          additionalProperties:
            format: double
            type: number
          type: object
        period:
          type: string
        placeholder_costs:
          type: boolean
        plan:
          items:
            format: double
            type: number
          type: array
        primary_backup:
          format: double
          type: number
        production:
          format: double
          type: number
        profit:
          format: double
          type: number
        received:
          format: double
          type: number
        requirement:
          format: double
          type: number
        rescued:
          format: double
          type: number
        safety_stock:
          type:
            - number
            - "null"
        sales:
          format: double
          type: number
        sales_limit:
          type:
            - number
            - "null"
        shipped:
          format: double
          type: number
        stock:
          format: double
          type: number
        supply_cost:
          format: double
          type: number
        weighted_churn:
          type:
            - number
            - "null"
      required:
        - period
        - arrived
        - forecast
        - flexibility
        - sales_limit
        - fresh
        - delayed
        - rescued
        - lost
        - plan
        - expected
        - cancelled_frozen
        - count_difference
        - safety_stock
        - requirement
        - ordered
        - production
        - negotiated
        - received
        - primary_backup
        - stock
        - backlog
        - sales
        - supply_cost
        - backup_cost
        - holding_cost
        - manufacturing_cost
        - late_cost
        - cash_profit
        - profit
        - delivery_time
        - instability
        - local_nervousness
        - global_nervousness
        - churn
        - weighted_churn
      type: object
    Rule:
      properties:
        alpha:
          format: double
          type: number
        beta:
          format: double
          type: number
      required:
        - alpha
        - beta
      type: object
    SettingsChange:
      properties:
        at:
          format: date-time
          type: string
        by:
          type: string
        changes:
          items:
            $ref: "#/components/schemas/PlanfileDifference"
          type: array
        dropped:
          $ref: "#/components/schemas/SimulatedPurchases"
        from:
          type: string
        settings:
          description: A plan's settings, in the form of a plan file. schemas/plan.schema.json describes every key.
          type: object
        source:
          type: string
        version:
          format: int64
          type: integer
      required:
        - version
        - source
        - at
        - from
        - changes
        - settings
      type: object
    ShipRequest:
      additionalProperties: false
      properties:
        date:
          description: Day on which it left, as YYYY-MM-DD. Without it, the shipment belongs to the open period.
          examples:
            - "2024-03-28"
          type: string
        line:
          description: The line that has left. The default is every open line. With a quantity, it is needed if the order has several.
          type: string
        quantity:
          description: Quantity of this shipment. The default is all that is open. A negative one undoes the latest shipments.
          format: double
          type:
            - number
            - "null"
      type: object
    SimEstimate:
      properties:
        high:
          type:
            - number
            - "null"
        low:
          type:
            - number
            - "null"
        mean:
          type:
            - number
            - "null"
        p:
          type:
            - number
            - "null"
        sd:
          type:
            - number
            - "null"
      required:
        - mean
        - low
        - high
        - sd
        - p
      type: object
    SimFidelity:
      properties:
        same_period_pct:
          type:
            - number
            - "null"
        shipped:
          format: double
          type: number
        within_one_pct:
          type:
            - number
            - "null"
      required:
        - shipped
        - same_period_pct
        - within_one_pct
      type: object
    SimPeriod:
      properties:
        arrived:
          format: double
          type: number
        backlog:
          type:
            - number
            - "null"
        churn:
          type:
            - number
            - "null"
        delayed:
          format: double
          type: number
        due:
          format: double
          type: number
        lost:
          format: double
          type: number
        on_time:
          format: double
          type: number
        ordered:
          format: double
          type: number
        period:
          type: string
        primary_backup:
          format: double
          type: number
        production:
          format: double
          type: number
        profit:
          format: double
          type: number
        received:
          format: double
          type: number
        stock:
          format: double
          type: number
        weighted_churn:
          type:
            - number
            - "null"
      required:
        - period
        - arrived
        - delayed
        - lost
        - production
        - received
        - primary_backup
        - stock
        - backlog
        - ordered
        - profit
        - churn
        - weighted_churn
      type: object
    SimResult:
      properties:
        interval:
          additionalProperties:
            items:
              type:
                - number
                - "null"
            maxItems: 2
            minItems: 2
            type:
              - array
              - "null"
          type: object
        replications:
          format: int64
          type: integer
        summary:
          $ref: "#/components/schemas/Summary"
      required:
        - summary
        - interval
        - replications
      type: object
    SimulatedPurchases:
      properties:
        purchases:
          format: int64
          type: integer
        quantity:
          format: double
          type: number
      required:
        - purchases
        - quantity
      type: object
    Skipped:
      properties:
        lines:
          items:
            format: int64
            type: integer
          type: array
        places:
          items:
            type: string
          type: array
        readable:
          type: boolean
        reason:
          type: string
        rows:
          format: int64
          type: integer
      required:
        - reason
        - rows
        - lines
      type: object
    SplitImport:
      properties:
        cancelled:
          format: int64
          type: integer
        changed:
          format: int64
          type: integer
        closed:
          $ref: "#/components/schemas/ClosedRows"
        closed_unbuilt:
          format: int64
          type: integer
        corrections:
          format: int64
          type: integer
        damaged:
          items:
            type: string
          type: array
        facts:
          $ref: "#/components/schemas/Counts"
        files:
          items:
            $ref: "#/components/schemas/Report"
          type: array
        kept_shipments:
          format: int64
          type: integer
        late_rows:
          format: int64
          type: integer
        late_shipments:
          format: int64
          type: integer
        left_out:
          items:
            type: string
          type: array
        missing:
          format: int64
          type: integer
        needs_force:
          type: string
        new:
          format: int64
          type: integer
        plans:
          items:
            $ref: "#/components/schemas/ProductImport"
          type: array
        same:
          format: int64
          type: integer
        shipments:
          format: int64
          type: integer
        undated_shipments:
          format: int64
          type: integer
      required:
        - facts
        - files
        - plans
        - late_rows
        - left_out
        - new
        - changed
        - same
      type: object
    Status:
      properties:
        backlog:
          format: double
          type: number
        backlog_reason:
          type: string
        backlog_since:
          type: string
        broken:
          items:
            type: string
          type: array
        clock_due:
          format: int64
          type: integer
        clock_held:
          type: boolean
        closed_through:
          type: string
        current:
          type: boolean
        damage:
          type: string
        ended:
          format: int64
          type: integer
        facts:
          $ref: "#/components/schemas/Counts"
        leftover_simulated:
          $ref: "#/components/schemas/SimulatedPurchases"
        on_book:
          format: double
          type: number
        on_order:
          format: double
          type: number
        open:
          type: string
        open_proposals:
          format: int64
          type: integer
        overdue_purchases:
          format: int64
          type: integer
        overrides:
          format: int64
          type: integer
        placeholder_costs:
          type: boolean
        plan:
          type: string
        shipped:
          format: double
          type: number
        stock:
          format: double
          type: number
        summary:
          $ref: "#/components/schemas/LedgerSummary"
        title:
          type: string
      required:
        - plan
        - open
        - ended
        - current
        - facts
        - on_book
        - stock
        - on_order
        - open_proposals
        - overdue_purchases
        - backlog
        - summary
        - broken
      type: object
    StatusTotal:
      properties:
        column:
          type: string
        meaning:
          type: string
        quantity:
          format: double
          type: number
        rows:
          format: int64
          type: integer
        status:
          type: string
        unknown:
          type: boolean
      required:
        - status
        - meaning
        - rows
        - quantity
      type: object
    Stored:
      properties:
        facts:
          description: Status of each event, in the order in which they were sent. Present only with wait=true.
          items:
            $ref: "#/components/schemas/Fact"
          type: array
        sequence:
          description: Position, in the server's log of facts, of the message that holds the last event.
          format: int64
          minimum: 0
          type: integer
        stored:
          description: Number of events that were stored, including any duplicates.
          format: int64
          type: integer
      required:
        - stored
        - sequence
      type: object
    Summary:
      properties:
        cash_profit:
          type:
            - number
            - "null"
        delayed_pct:
          type:
            - number
            - "null"
        delivery_time:
          type:
            - number
            - "null"
        global_nervousness:
          type:
            - number
            - "null"
        instability:
          type:
            - number
            - "null"
        late_pct:
          type:
            - number
            - "null"
        local_nervousness:
          type:
            - number
            - "null"
        lost_pct:
          type:
            - number
            - "null"
        on_time_pct:
          type:
            - number
            - "null"
        profit:
          type:
            - number
            - "null"
      required:
        - profit
        - cash_profit
        - delayed_pct
        - lost_pct
        - late_pct
        - on_time_pct
        - delivery_time
        - instability
        - local_nervousness
        - global_nervousness
      type: object
    SupplyProposal:
      properties:
        due:
          type: string
        proposal_id:
          type: string
        quantity:
          format: double
          type: number
        reason:
          type: string
        supplier:
          type: string
        unit_cost:
          format: double
          type: number
      required:
        - proposal_id
        - supplier
        - quantity
        - unit_cost
        - due
        - reason
      type: object
    Verification:
      properties:
        cycles:
          format: int64
          type: integer
        damage:
          type: string
        differences:
          items:
            $ref: "#/components/schemas/Difference"
          type: array
        equal:
          type: boolean
        lost:
          items:
            $ref: "#/components/schemas/LostFact"
          type: array
        messages:
          format: int64
          type: integer
        rebuilt:
          format: date-time
          type: string
      required:
        - equal
        - cycles
        - messages
        - differences
      type: object
    VersionInfo:
      properties:
        churn:
          type:
            - number
            - "null"
        delivery_time:
          type:
            - number
            - "null"
        expected:
          format: double
          type: number
        from:
          type: string
        global_nervousness:
          type:
            - number
            - "null"
        instability:
          type:
            - number
            - "null"
        local_nervousness:
          type:
            - number
            - "null"
        through:
          type: string
        version:
          type: string
        weighted_churn:
          type:
            - number
            - "null"
      required:
        - from
        - through
        - expected
        - version
        - churn
        - weighted_churn
        - delivery_time
        - instability
        - local_nervousness
        - global_nervousness
      type: object
  securitySchemes:
    token:
      description: "If the server is configured with tokens, send a token's secret as `Authorization: Bearer SECRET`. A token has one of three roles, each of which includes those before it: `read`, `feed` and `plan`. Each route names the lowest role that may call it. A server without tokens answers only requests addressed to localhost or a loopback address, and allows them all."
      scheme: bearer
      type: http
info:
  description: |-
    Timefence keeps rolling production plans for build-to-order manufacturers.
    Use this API to send it orders, shipments, forecasts and purchases, and to read what to build and what to buy.

    To connect an ERP, create a plan with PUT /v1/plans/{plan}. Then send each change to POST /v1/plans/{plan}/events,
    or upload exported files to POST /v1/plans/{plan}/import. After a period is closed, read what to buy from
    GET /v1/plans/{plan}/proposals.

    These terms are used throughout:

    - A **plan** covers one product family. Its settings are written as a **plan file**, in YAML or JSON.
    - A **period** is the plan's unit of time, with a name such as 2024-03 or 2024-W13. The **open period** is the
      earliest one that has not been closed.
    - A **fact** is one input to a plan, such as a new order or a change of settings. Each is stored as a CloudEvent.
    - **Closing** a period runs one planning **cycle**. The cycle adds a row to the **ledger**, the plan's permanent
      record of results. It also makes a new **version** of the plan: the quantity to build in each coming period.
    - The nearest periods are **frozen**, and take no new orders. As a period freezes, its orders are cut to its
      **sales limit**. The excess is **delayed** by a period, **rescued** with parts from a backup supplier, or **lost**.
    - The **backlog** is what closed periods should have built or shipped, and have not. Its orders are **late**.
    - An **override** is a planner's limit on one period, such as 0 for a shutdown.
    - A **proposal** is a purchase of parts that a cycle recommends, for a planner to approve or reject.
    - **Nervousness** is how much a plan changes from version to version. **Churn** is one measure of it: the share of
      the expected quantities that moved since the previous version.

    Errors are RFC 9457 problem documents. A response may gain fields in a later release, so ignore those that you do
    not know. The schemas/ folder of Timefence's source holds the JSON Schemas of the plan file and of each event.
  title: Timefence
  version: "1"
openapi: 3.1.0
paths:
  /healthz:
    get:
      description: This liveness probe succeeds as long as the process serves HTTP. It needs no token.
      operationId: health
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Health"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      summary: Check that the process is alive
  /metrics:
    get:
      description: If the server uses tokens, this route needs at least the `read` role.
      operationId: metrics
      responses:
        "200":
          content:
            text/plain:
              schema:
                type: string
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: Get metrics in Prometheus's text format
  /readyz:
    get:
      description: This readiness probe fails with 503, and names the cause, if NATS or Redis does not answer, if the storage is full, or if a service in this process is too far behind. It needs no token.
      operationId: ready
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Readiness"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      summary: Check that the process is ready to serve requests
  /v1/alerts:
    get:
      description: |-
        Alerts about the server itself come first. The rest are grouped by plan, with the plan that most needs attention first.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: listAlerts
      parameters:
        - description: Cursor from the previous page's `next` field. Omit it for the first page.
          explode: false
          in: query
          name: after
          schema:
            description: Cursor from the previous page's `next` field. Omit it for the first page.
            type: string
        - description: Maximum number of items on the page.
          explode: false
          in: query
          name: limit
          schema:
            default: 100
            description: Maximum number of items on the page.
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
        - description: Lists only the alerts of the plan with this name.
          explode: false
          in: query
          name: plan
          schema:
            description: Lists only the alerts of the plan with this name.
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PageOpen"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: List the open alerts
  /v1/backup:
    get:
      description: |-
        The backup holds every fact that was acknowledged before the request, and the plans keep running meanwhile. A damaged plan is left out, and the file says so. If the backup fails part of the way through, the server breaks off the transfer.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: backup
      responses:
        "200":
          content:
            application/gzip:
              schema:
                contentMediaType: application/octet-stream
                description: The backup file.
                format: binary
                type: string
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: Download a backup of every plan
  /v1/import:
    post:
      description: |-
        The rows are grouped by the `split_by` column, and each group is imported as by `POST /v1/plans/{plan}/import`. A product's plan is the one that `timefence import --split-by` made for it: the plan's name derives from the product, and its plan file has the product as its `name`. This route creates no plan. The response lists the products that have none in `left_out`.

        If the server uses tokens, this route needs at least the `feed` role.
      operationId: importSplit
      parameters:
        - description: Names the column that holds a field, as FIELD=HEADER, such as 'date=Booked on'. Common headers are recognised without it, and a column's number may stand for its header. FILE.FIELD=HEADER applies to one file only, and an empty HEADER leaves an optional field unread. May be repeated.
          explode: true
          in: query
          name: column
          schema:
            description: Names the column that holds a field, as FIELD=HEADER, such as 'date=Booked on'. Common headers are recognised without it, and a column's number may stand for its header. FILE.FIELD=HEADER applies to one file only, and an empty HEADER leaves an optional field unread. May be repeated.
            items:
              type: string
            type: array
        - description: "Reads only the rows that have a given value in a column, as HEADER=VALUE, such as 'Family=Trucks'. May be repeated: a row must then match one of the values given for each column."
          explode: true
          in: query
          name: where
          schema:
            description: "Reads only the rows that have a given value in a column, as HEADER=VALUE, such as 'Family=Trucks'. May be repeated: a row must then match one of the values given for each column."
            items:
              type: string
            type: array
        - description: Says what a status means, as VALUE=MEANING, such as 'Z9=finished'. The meaning is open, finished, not-firm or cancelled. Usual statuses are recognised without it. May be repeated.
          explode: true
          in: query
          name: status
          schema:
            description: Says what a status means, as VALUE=MEANING, such as 'Z9=finished'. The meaning is open, finished, not-firm or cancelled. Usual statuses are recognised without it. May be repeated.
            items:
              type: string
            type: array
        - description: Says how many of the plan's units one unit of measure is, as NAME=FACTOR, such as 'Box=12'. May be repeated.
          explode: true
          in: query
          name: unit
          schema:
            description: Says how many of the plan's units one unit of measure is, as NAME=FACTOR, such as 'Box=12'. May be repeated.
            items:
              type: string
            type: array
        - description: Skips unreadable rows and reports them in the response. By default, one unreadable row fails the whole request.
          explode: false
          in: query
          name: skip_invalid
          schema:
            description: Skips unreadable rows and reports them in the response. By default, one unreadable row fails the whole request.
            type: boolean
        - description: "Order of day, month and year in ambiguous dates such as 03/04/24: dmy, mdy or ymd. Needed only if the column's other dates do not settle it."
          explode: false
          in: query
          name: date_order
          schema:
            description: "Order of day, month and year in ambiguous dates such as 03/04/24: dmy, mdy or ymd. Needed only if the column's other dates do not settle it."
            type: string
        - description: "Decimal mark in ambiguous numbers such as 1,234: point or comma. Needed only if the column's other numbers do not settle it."
          explode: false
          in: query
          name: decimal
          schema:
            description: "Decimal mark in ambiguous numbers such as 1,234: point or comma. Needed only if the column's other numbers do not settle it."
            type: string
        - description: Code page of a text file that is neither UTF-8 nor UTF-16, such as windows-1251. The default is windows-1252.
          explode: false
          in: query
          name: encoding
          schema:
            description: Code page of a text file that is neither UTF-8 nor UTF-16, such as windows-1251. The default is windows-1252.
            type: string
        - description: "Sheet to read from an Excel workbook: NAME for every file, or FILE=NAME for one, such as 'orders=Open orders'. Needed only if several sheets fit. May be repeated: the sheets of one file are read as one table."
          explode: true
          in: query
          name: sheet
          schema:
            description: "Sheet to read from an Excel workbook: NAME for every file, or FILE=NAME for one, such as 'orders=Open orders'. Needed only if several sheets fit. May be repeated: the sheets of one file are read as one table."
            items:
              type: string
            type: array
        - description: Reports what the import would change, and changes nothing.
          explode: false
          in: query
          name: dry_run
          schema:
            description: Reports what the import would change, and changes nothing.
            type: boolean
        - description: Reads the files without the columns, filters and formats that the plan remembers under its 'files' setting.
          explode: false
          in: query
          name: ignore_remembered
          schema:
            description: Reads the files without the columns, filters and formats that the plan remembers under its 'files' setting.
            type: boolean
        - description: Makes the plan remember how these files are read, as it does at its first import. With ignore_remembered, that replaces all that it had for these kinds of file.
          explode: false
          in: query
          name: remember
          schema:
            description: Makes the plan remember how these files are read, as it does at its first import. With ignore_remembered, that replaces all that it had for these kinds of file.
            type: boolean
        - description: Says that the orders and purchases hold all open rows, so that the open ones which they lack are closed. The response lists those in 'closed'.
          explode: false
          in: query
          name: complete
          schema:
            description: Says that the orders and purchases hold all open rows, so that the open ones which they lack are closed. The response lists those in 'closed'.
            type: boolean
        - description: With complete, accepts a file that is empty, or that closes more than half of what is open.
          explode: false
          in: query
          name: force
          schema:
            description: With complete, accepts a file that is empty, or that closes more than half of what is open.
            type: boolean
        - description: Header of the column that names each row's product.
          explode: false
          in: query
          name: split_by
          required: true
          schema:
            description: Header of the column that names each row's product.
            minLength: 1
            type: string
      requestBody:
        content:
          multipart/form-data:
            schema:
              description: At least one file of orders, forecast or purchases, in CSV, TSV or xlsx format. A part may be repeated, for several files of one layout. `docs/files.md` lists the optional fields.
              properties:
                forecast:
                  contentMediaType: application/octet-stream
                  description: Forecast demand, with at least the fields `period` and `quantity`.
                  format: binary
                  type: string
                join:
                  contentMediaType: application/octet-stream
                  description: A file that adds its columns to the rows with the same key, as a file of order headers does to one of order lines.
                  format: binary
                  type: string
                orders:
                  contentMediaType: application/octet-stream
                  description: Customer orders, with at least the fields `date` and `quantity`.
                  format: binary
                  type: string
                purchases:
                  contentMediaType: application/octet-stream
                  description: Purchases of parts, with at least the fields `date`, `supplier` and `quantity`.
                  format: binary
                  type: string
              type: object
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/SplitImport"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - feed
      summary: Import files that cover several products, each into its own plan
  /v1/plans:
    get:
      description: |-
        The plans are sorted by name. Those that another system makes are left out.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: listPlans
      parameters:
        - description: Cursor from the previous page's `next` field. Omit it for the first page.
          explode: false
          in: query
          name: after
          schema:
            description: Cursor from the previous page's `next` field. Omit it for the first page.
            type: string
        - description: Maximum number of items on the page.
          explode: false
          in: query
          name: limit
          schema:
            default: 100
            description: Maximum number of items on the page.
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PageStatus"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: List the plans, with the status of each
  /v1/plans/{plan}:
    delete:
      description: |-
        Its alerts, metrics, jobs and versions end with it, and no later backup has it. Only an earlier backup brings it back. A damaged plan can be deleted too.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: deletePlan
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Why, for the record. At most 1,000 bytes.
          explode: false
          in: query
          name: reason
          schema:
            description: Why, for the record. At most 1,000 bytes.
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Deleted"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Delete a plan, and free its name
    get:
      description: If the server uses tokens, this route needs at least the `read` role.
      operationId: getPlan
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                description: A plan's settings, in the form of a plan file. schemas/plan.schema.json describes every key.
                type: object
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: Get a plan's present settings, as a plan file in JSON
    put:
      description: |-
        The body is a whole plan file. The status is 201 if the plan was created, and otherwise 200. Sending the present settings again changes nothing. New settings do not alter closed periods. Turning `supply.receipts` to `reported` drops the open simulated purchases, which `dropped` counts.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: putPlan
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Overrides one setting of the plan file, as KEY=VALUE, such as horizon.frozen=4. May be repeated.
          explode: true
          in: query
          name: set
          schema:
            description: Overrides one setting of the plan file, as KEY=VALUE, such as horizon.frozen=4. May be repeated.
            items:
              type: string
            type: array
      requestBody:
        content:
          application/json:
            schema:
              description: A plan's settings, in the form of a plan file. schemas/plan.schema.json describes every key.
              type: object
          application/yaml:
            schema:
              description: A plan's settings, in the form of a plan file. schemas/plan.schema.json describes every key.
              type: object
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/SettingsChange"
          description: OK
        "201":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/SettingsChange"
          description: Created
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Create a plan, or replace its settings
  /v1/plans/{plan}/close:
    post:
      description: |-
        One planning cycle runs for each period. The response comes when all have finished, and holds their rows of the ledger. Repeating the request changes nothing.

        A dry run closes nothing. Its response lists the `periods` that would close, and has a `warning` if they go past the period of the last order.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: close
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: The same as dry_run in the body.
          explode: false
          in: query
          name: dry_run
          schema:
            description: The same as dry_run in the body.
            type: boolean
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/CloseRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Closed"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Close all periods up to and including a given one
  /v1/plans/{plan}/comparison:
    get:
      description: |-
        The comparison covers the periods that both versions hold, and always runs from the earlier version to the later. Unless another system makes the plan, each change is split by its causes.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: compareVersions
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Name of the earlier version. The default is the version just before the later one.
          explode: false
          in: query
          name: from
          schema:
            description: Name of the earlier version. The default is the version just before the later one.
            type: string
        - description: Name of the later version. The default is the plan's latest version.
          explode: false
          in: query
          name: to
          schema:
            description: Name of the later version. The default is the plan's latest version.
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/NervousnessComparison"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: Compare two versions of a plan, period by period
  /v1/plans/{plan}/events:
    post:
      description: |-
        The body is one event, or a JSON array of events. In CloudEvents' binary mode it is one event's data, and the `ce-` headers hold the event's attributes. Each of those is unquoted, and then percent-decoded once.

        A 202 means that all the events are on disk. The plan may still reject one, such as the cancellation of an unknown order: use `wait`, or `GET /v1/plans/{plan}/facts`, to find out. After a 4xx, no event was stored. After a 503, some may have been, so send them all again. That is safe, because an event with the `source` and `id` of an earlier one is a duplicate, and has no effect.

        Events that change settings, close periods, override limits, answer proposals or drop simulated purchases need the `plan` role. After settings that turn `supply.receipts` to `reported`, the server stores a `timefence.simulated.dropped` of its own.

        If the server uses tokens, this route needs at least the `feed` role.
      operationId: sendEvents
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Waits until the plan has checked the events, and returns the status of each. By default, the response comes as soon as they are stored.
          explode: false
          in: query
          name: wait
          schema:
            description: Waits until the plan has checked the events, and returns the status of each. By default, the response comes as soon as they are stored.
            type: boolean
        - description: Set it to 1.0 to send one event in binary mode, with its data as the body. All ce- headers are ignored without it, or if the Content-Type begins with application/cloudevents.
          in: header
          name: ce-specversion
          schema:
            description: Set it to 1.0 to send one event in binary mode, with its data as the body. All ce- headers are ignored without it, or if the Content-Type begins with application/cloudevents.
            type: string
        - description: The event's id, which must be unique within its source. Required in binary mode.
          in: header
          name: ce-id
          schema:
            description: The event's id, which must be unique within its source. Required in binary mode.
            type: string
        - description: The system that sends the event, such as /erp. Required in binary mode.
          in: header
          name: ce-source
          schema:
            description: The system that sends the event, such as /erp. Required in binary mode.
            type: string
        - description: The event's type, such as timefence.order.placed. Required in binary mode.
          in: header
          name: ce-type
          schema:
            description: The event's type, such as timefence.order.placed. Required in binary mode.
            type: string
        - description: When the event happened in the business, as an RFC 3339 timestamp. Without it, the event belongs to the open period.
          in: header
          name: ce-time
          schema:
            description: When the event happened in the business, as an RFC 3339 timestamp. Without it, the event belongs to the open period.
            type: string
        - description: Name to record as the event's sender. If the server uses tokens, it records the token's name instead.
          in: header
          name: ce-authid
          schema:
            description: Name to record as the event's sender. If the server uses tokens, it records the token's name instead.
            type: string
        - description: Version of the schema that the event's data follows. It may be omitted, as 1 is the only version.
          in: header
          name: ce-dataversion
          schema:
            description: Version of the schema that the event's data follows. It may be omitted, as 1 is the only version.
            format: int64
            type: integer
      requestBody:
        content:
          application/cloudevents+json:
            schema:
              description: A CloudEvent 1.0 in JSON. schemas/events/ has a schema for each type of event.
              type: object
          application/cloudevents-batch+json:
            schema:
              items:
                description: A CloudEvent 1.0 in JSON. schemas/events/ has a schema for each type of event.
                type: object
              maxItems: 10000
              type: array
          application/json:
            schema:
              description: In binary mode, the `data` of one event. The `ce-` headers hold the rest of it.
              type: object
        required: true
      responses:
        "202":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Stored"
          description: Accepted
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - feed
      summary: Send orders, forecasts, purchases and other facts as CloudEvents
  /v1/plans/{plan}/export:
    get:
      description: If the server uses tokens, this route needs at least the `read` role.
      operationId: export
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Table to export. The ledger has a row for each closed period, and the waterfall a row for each period of each version. The orders and the proposals have a row each.
          explode: false
          in: query
          name: table
          schema:
            default: all
            description: Table to export. The ledger has a row for each closed period, and the waterfall a row for each period of each version. The orders and the proposals have a row each.
            enum:
              - all
              - ledger
              - waterfall
              - orders
              - proposals
            type: string
        - description: File format. A CSV file holds only one table, so csv cannot be combined with table=all.
          explode: false
          in: query
          name: format
          schema:
            default: xlsx
            description: File format. A CSV file holds only one table, so csv cannot be combined with table=all.
            enum:
              - xlsx
              - csv
            type: string
      responses:
        "200":
          content:
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                contentMediaType: application/octet-stream
                description: A workbook with a sheet for each table.
                format: binary
                type: string
            text/csv:
              schema:
                contentMediaType: application/octet-stream
                description: One table, in UTF-8 with a byte order mark.
                format: binary
                type: string
          description: OK
          headers:
            Content-Disposition:
              schema:
                description: "Suggests a name for the file: PLAN-TABLE.FORMAT."
                type: string
            Content-Type:
              schema:
                description: Media type of the file.
                type: string
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: Download a plan's results as an Excel workbook or a CSV file
  /v1/plans/{plan}/facts:
    get:
      description: |-
        The oldest come first. A fact that was not accepted has a `reason`.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: listFacts
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Cursor from the previous page's `next` field. Omit it for the first page.
          explode: false
          in: query
          name: after
          schema:
            description: Cursor from the previous page's `next` field. Omit it for the first page.
            type: string
        - description: Maximum number of items on the page.
          explode: false
          in: query
          name: limit
          schema:
            default: 100
            description: Maximum number of items on the page.
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
        - description: "Lists only the facts with this status. An accepted fact has taken effect. A duplicate repeats an earlier fact, or asks for what is already so. A waiting fact is held until its period opens, or until the plan, order or purchase that it concerns exists. A rejected fact cannot be used: correct it, and send it with a new id."
          explode: false
          in: query
          name: status
          schema:
            description: "Lists only the facts with this status. An accepted fact has taken effect. A duplicate repeats an earlier fact, or asks for what is already so. A waiting fact is held until its period opens, or until the plan, order or purchase that it concerns exists. A rejected fact cannot be used: correct it, and send it with a new id."
            enum:
              - accepted
              - duplicate
              - waiting
              - rejected
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PageFact"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: List the facts that a plan has received, with the status of each
  /v1/plans/{plan}/import:
    post:
      description: |-
        The files are compared with what the plan already knows, and only new and changed rows become facts. So it is safe to upload a full export again and again. An order that is missing from the file stays as it is, unless `complete` is set. The plan remembers how its first files were read, and reuses that wherever the query does not override it.

        If the server uses tokens, this route needs at least the `feed` role.
      operationId: import
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Names the column that holds a field, as FIELD=HEADER, such as 'date=Booked on'. Common headers are recognised without it, and a column's number may stand for its header. FILE.FIELD=HEADER applies to one file only, and an empty HEADER leaves an optional field unread. May be repeated.
          explode: true
          in: query
          name: column
          schema:
            description: Names the column that holds a field, as FIELD=HEADER, such as 'date=Booked on'. Common headers are recognised without it, and a column's number may stand for its header. FILE.FIELD=HEADER applies to one file only, and an empty HEADER leaves an optional field unread. May be repeated.
            items:
              type: string
            type: array
        - description: "Reads only the rows that have a given value in a column, as HEADER=VALUE, such as 'Family=Trucks'. May be repeated: a row must then match one of the values given for each column."
          explode: true
          in: query
          name: where
          schema:
            description: "Reads only the rows that have a given value in a column, as HEADER=VALUE, such as 'Family=Trucks'. May be repeated: a row must then match one of the values given for each column."
            items:
              type: string
            type: array
        - description: Says what a status means, as VALUE=MEANING, such as 'Z9=finished'. The meaning is open, finished, not-firm or cancelled. Usual statuses are recognised without it. May be repeated.
          explode: true
          in: query
          name: status
          schema:
            description: Says what a status means, as VALUE=MEANING, such as 'Z9=finished'. The meaning is open, finished, not-firm or cancelled. Usual statuses are recognised without it. May be repeated.
            items:
              type: string
            type: array
        - description: Says how many of the plan's units one unit of measure is, as NAME=FACTOR, such as 'Box=12'. May be repeated.
          explode: true
          in: query
          name: unit
          schema:
            description: Says how many of the plan's units one unit of measure is, as NAME=FACTOR, such as 'Box=12'. May be repeated.
            items:
              type: string
            type: array
        - description: Skips unreadable rows and reports them in the response. By default, one unreadable row fails the whole request.
          explode: false
          in: query
          name: skip_invalid
          schema:
            description: Skips unreadable rows and reports them in the response. By default, one unreadable row fails the whole request.
            type: boolean
        - description: "Order of day, month and year in ambiguous dates such as 03/04/24: dmy, mdy or ymd. Needed only if the column's other dates do not settle it."
          explode: false
          in: query
          name: date_order
          schema:
            description: "Order of day, month and year in ambiguous dates such as 03/04/24: dmy, mdy or ymd. Needed only if the column's other dates do not settle it."
            type: string
        - description: "Decimal mark in ambiguous numbers such as 1,234: point or comma. Needed only if the column's other numbers do not settle it."
          explode: false
          in: query
          name: decimal
          schema:
            description: "Decimal mark in ambiguous numbers such as 1,234: point or comma. Needed only if the column's other numbers do not settle it."
            type: string
        - description: Code page of a text file that is neither UTF-8 nor UTF-16, such as windows-1251. The default is windows-1252.
          explode: false
          in: query
          name: encoding
          schema:
            description: Code page of a text file that is neither UTF-8 nor UTF-16, such as windows-1251. The default is windows-1252.
            type: string
        - description: "Sheet to read from an Excel workbook: NAME for every file, or FILE=NAME for one, such as 'orders=Open orders'. Needed only if several sheets fit. May be repeated: the sheets of one file are read as one table."
          explode: true
          in: query
          name: sheet
          schema:
            description: "Sheet to read from an Excel workbook: NAME for every file, or FILE=NAME for one, such as 'orders=Open orders'. Needed only if several sheets fit. May be repeated: the sheets of one file are read as one table."
            items:
              type: string
            type: array
        - description: Reports what the import would change, and changes nothing.
          explode: false
          in: query
          name: dry_run
          schema:
            description: Reports what the import would change, and changes nothing.
            type: boolean
        - description: Reads the files without the columns, filters and formats that the plan remembers under its 'files' setting.
          explode: false
          in: query
          name: ignore_remembered
          schema:
            description: Reads the files without the columns, filters and formats that the plan remembers under its 'files' setting.
            type: boolean
        - description: Makes the plan remember how these files are read, as it does at its first import. With ignore_remembered, that replaces all that it had for these kinds of file.
          explode: false
          in: query
          name: remember
          schema:
            description: Makes the plan remember how these files are read, as it does at its first import. With ignore_remembered, that replaces all that it had for these kinds of file.
            type: boolean
        - description: Says that the orders and purchases hold all open rows, so that the open ones which they lack are closed. The response lists those in 'closed'.
          explode: false
          in: query
          name: complete
          schema:
            description: Says that the orders and purchases hold all open rows, so that the open ones which they lack are closed. The response lists those in 'closed'.
            type: boolean
        - description: With complete, accepts a file that is empty, or that closes more than half of what is open.
          explode: false
          in: query
          name: force
          schema:
            description: With complete, accepts a file that is empty, or that closes more than half of what is open.
            type: boolean
      requestBody:
        content:
          multipart/form-data:
            schema:
              description: At least one file of orders, forecast or purchases, in CSV, TSV or xlsx format. A part may be repeated, for several files of one layout. `docs/files.md` lists the optional fields.
              properties:
                forecast:
                  contentMediaType: application/octet-stream
                  description: Forecast demand, with at least the fields `period` and `quantity`.
                  format: binary
                  type: string
                join:
                  contentMediaType: application/octet-stream
                  description: A file that adds its columns to the rows with the same key, as a file of order headers does to one of order lines.
                  format: binary
                  type: string
                orders:
                  contentMediaType: application/octet-stream
                  description: Customer orders, with at least the fields `date` and `quantity`.
                  format: binary
                  type: string
                purchases:
                  contentMediaType: application/octet-stream
                  description: Purchases of parts, with at least the fields `date`, `supplier` and `quantity`.
                  format: binary
                  type: string
              type: object
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Import"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - feed
      summary: Import orders, a forecast or purchases from files
  /v1/plans/{plan}/jobs:
    get:
      description: |-
        The newest come first. Results are left out: get a single job to read its result.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: listJobs
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Cursor from the previous page's `next` field. Omit it for the first page.
          explode: false
          in: query
          name: after
          schema:
            description: Cursor from the previous page's `next` field. Omit it for the first page.
            type: string
        - description: Maximum number of items on the page.
          explode: false
          in: query
          name: limit
          schema:
            default: 100
            description: Maximum number of items on the page.
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PageJob"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: List a plan's jobs
    post:
      description: |-
        Only `kind` is required. `simulate` estimates the KPIs of the plan's settings. `whatif` compares those settings with the changes in `set`, such as `["horizon.frozen=4"]`. `optimize` searches for the most profitable settings within the plan's limits.

        A job does not change the plan. Poll `GET /v1/plans/{plan}/jobs/{job_id}` for its result.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: submitJob
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/AnalysisRequest"
        required: true
      responses:
        "202":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/OptimizerJob"
          description: Accepted
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Start a simulation, a what-if or an optimization as a background job
  /v1/plans/{plan}/jobs/{job_id}:
    get:
      description: |-
        A job that has ended is kept until the time in `expires`, by default for 30 days. After that, the request fails with 404, and says that the job has expired.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: getJob
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: The job's id, as returned when the job was submitted.
          in: path
          name: job_id
          required: true
          schema:
            description: The job's id, as returned when the job was submitted.
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/OptimizerJob"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: Get a job's status and progress, and its result once it is done
  /v1/plans/{plan}/jobs/{job_id}/apply:
    post:
      description: |-
        These are the changes that a what-if tried, or the best settings that an optimization found. The request fails with 409 if the job has no settings to apply, or if they no longer fit the plan.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: applyJob
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: The job's id, as returned when the job was submitted.
          in: path
          name: job_id
          required: true
          schema:
            description: The job's id, as returned when the job was submitted.
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/SettingsChange"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Apply the settings from a job's result to the plan
  /v1/plans/{plan}/jobs/{job_id}/cancel:
    post:
      description: |-
        A job that has already ended is returned unchanged.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: cancelJob
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: The job's id, as returned when the job was submitted.
          in: path
          name: job_id
          required: true
          schema:
            description: The job's id, as returned when the job was submitted.
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/OptimizerJob"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Cancel a queued or running job
  /v1/plans/{plan}/ledger:
    get:
      description: If the server uses tokens, this route needs at least the `read` role.
      operationId: getLedger
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Number of periods at the start of the plan to leave out of the summary. Their rows are still returned.
          explode: false
          in: query
          name: warmup
          schema:
            description: Number of periods at the start of the plan to leave out of the summary. Their rows are still returned.
            format: int64
            minimum: 0
            type: integer
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Ledger"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: Get the results of every closed period, and a summary of their KPIs
  /v1/plans/{plan}/nervousness:
    get:
      description: |-
        The response has the figures of each version, and their mean. Unless another system makes the plan, it also has the forecast's error, and how much the purchases from each supplier vary.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: getNervousness
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Number of the latest versions to measure. The default, 0, measures all of them.
          explode: false
          in: query
          name: window
          schema:
            description: Number of the latest versions to measure. The default, 0, measures all of them.
            format: int64
            minimum: 0
            type: integer
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Nervousness"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: Measure how much a plan changes from version to version
  /v1/plans/{plan}/orders:
    get:
      description: |-
        The orders come in the order in which they were booked. Each must meet all the given filters.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: listOrders
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Cursor from the previous page's `next` field. Omit it for the first page.
          explode: false
          in: query
          name: after
          schema:
            description: Cursor from the previous page's `next` field. Omit it for the first page.
            type: string
        - description: Maximum number of items on the page.
          explode: false
          in: query
          name: limit
          schema:
            default: 100
            description: Maximum number of items on the page.
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
        - description: Lists only the orders whose id contains this text, ignoring case.
          explode: false
          in: query
          name: search
          schema:
            description: Lists only the orders whose id contains this text, ignoring case.
            type: string
        - description: Lists only the orders that have a backlog.
          explode: false
          in: query
          name: late
          schema:
            description: Lists only the orders that have a backlog.
            type: boolean
        - description: "Lists only the orders that have a flag: over_limit for a real order that a sales limit has moved, or over_shipped."
          explode: false
          in: query
          name: flagged
          schema:
            description: "Lists only the orders that have a flag: over_limit for a real order that a sales limit has moved, or over_shipped."
            type: boolean
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PageFate"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: List customer orders, with how much of each is built, shipped, planned, late, lost or cancelled
  /v1/plans/{plan}/orders/{order_id}:
    get:
      description: |-
        `schedule` says how much is built in which period. `story` lists what has happened to the order, and why. If it has a backlog, `late` says since when, and why that waits now. An order that is not booked, because its fact waits or was rejected, gives a 404 that says so.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: getOrder
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: The id under which the order was placed. Percent-encode it if it holds a slash or another reserved character.
          in: path
          name: order_id
          required: true
          schema:
            description: The id under which the order was placed. Percent-encode it if it holds a slash or another reserved character.
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/OrderbookFate"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: Get a customer order's schedule and history
  /v1/plans/{plan}/orders/{order_id}/priority:
    post:
      description: |-
        The priority ranks before all else, both when a period is cut to its sales limit and in the backlog. It does not undo an earlier cut. The response is the order as it then stands.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: prioritizeOrder
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: The id under which the order was placed. Percent-encode it if it holds a slash or another reserved character.
          in: path
          name: order_id
          required: true
          schema:
            description: The id under which the order was placed. Percent-encode it if it holds a slash or another reserved character.
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/PriorityRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/ChangedOrder"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Set an order's priority
  /v1/plans/{plan}/orders/{order_id}/reinstate:
    post:
      description: |-
        The lost quantity is booked in its due period, or in the first that takes orders if that is later. The response is the order as it then stands. An order that has lost nothing gives a 409.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: reinstateOrder
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: The id under which the order was placed. Percent-encode it if it holds a slash or another reserved character.
          in: path
          name: order_id
          required: true
          schema:
            description: The id under which the order was placed. Percent-encode it if it holds a slash or another reserved character.
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/ReinstateRequest"
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/ChangedOrder"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Book again what an order has lost
  /v1/plans/{plan}/orders/{order_id}/ship:
    post:
      description: |-
        Without a body, all that is open has left, on every line. That can be repeated without harm, but a `quantity` counts each time. A program that retries should send `timefence.order.shipped` events instead. The response is the order as it then stands. Its `notes` say if the shipment waits for its period to open, or exceeds the order.

        If the server uses tokens, this route needs at least the `feed` role.
      operationId: shipOrder
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: The id under which the order was placed. Percent-encode it if it holds a slash or another reserved character.
          in: path
          name: order_id
          required: true
          schema:
            description: The id under which the order was placed. Percent-encode it if it holds a slash or another reserved character.
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/ShipRequest"
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/ChangedOrder"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - feed
      summary: Report that some or all of an order has left
  /v1/plans/{plan}/outlook:
    get:
      description: |-
        The projected stock counts the purchases that are on order, and none that are yet to be made.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: getOutlook
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Number of the latest closed periods to list before the coming ones. The default is 0.
          explode: false
          in: query
          name: past
          schema:
            description: Number of the latest closed periods to list before the coming ones. The default is 0.
            format: int64
            minimum: 0
            type: integer
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PageColumn"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: Get the orders, forecast, sales limit and projected stock of each coming period
  /v1/plans/{plan}/overrides:
    get:
      description: |-
        The earliest period comes first. An override leaves the list when its period closes.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: listOverrides
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Cursor from the previous page's `next` field. Omit it for the first page.
          explode: false
          in: query
          name: after
          schema:
            description: Cursor from the previous page's `next` field. Omit it for the first page.
            type: string
        - description: Maximum number of items on the page.
          explode: false
          in: query
          name: limit
          schema:
            default: 100
            description: Maximum number of items on the page.
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PageOverride"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: List the periods that a planner has limited, with who did so and why
  /v1/plans/{plan}/overrides/{period}:
    delete:
      description: |-
        A cut that was made under the override stays. A period without an override gives a 404, and a closed one a 409. The response lists all the overrides that are then in force.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: withdrawOverride
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Name of the open period or a later one, such as 2024-08.
          in: path
          name: period
          required: true
          schema:
            description: Name of the open period or a later one, such as 2024-08.
            type: string
        - description: Why, for the record.
          explode: false
          in: query
          name: reason
          schema:
            description: Why, for the record.
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PageOverride"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Withdraw a period's override
    put:
      description: |-
        Until the period freezes, this is its sales limit and its capacity. Frozen or not, the period builds no more, and the rest becomes backlog. A closed period gives a 409. The response lists all the overrides that are then in force.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: putOverride
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Name of the open period or a later one, such as 2024-08.
          in: path
          name: period
          required: true
          schema:
            description: Name of the open period or a later one, such as 2024-08.
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/OverrideRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PageOverride"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Set the most that one period may hold
  /v1/plans/{plan}/preview:
    get:
      description: |-
        The response shows what would be frozen, built and proposed for purchase. Nothing is changed.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: getPreview
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Preview"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: Preview the result of closing the open period now
  /v1/plans/{plan}/promise:
    get:
      description: |-
        The quantity is fitted into the earliest periods that have room under their sales limits. Nothing is booked or reserved, so another order may take that room first.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: promise
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Number of units wanted. It must be above 0, and a whole number if the plan counts whole units.
          explode: false
          in: query
          name: quantity
          required: true
          schema:
            description: Number of units wanted. It must be above 0, and a whole number if the plan counts whole units.
            format: double
            type: number
        - description: Date for which the order is wanted, as YYYY-MM-DD. Nothing is scheduled before the period of that date. By default, the order is wanted as soon as possible.
          explode: false
          in: query
          name: due
          schema:
            description: Date for which the order is wanted, as YYYY-MM-DD. Nothing is scheduled before the period of that date. By default, the order is wanted as soon as possible.
            examples:
              - "2024-03-31"
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Promise"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: Find out when a new order could be built
  /v1/plans/{plan}/proposals:
    get:
      description: |-
        The oldest come first. `need` and `reason` show how each quantity was calculated.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: listProposals
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Cursor from the previous page's `next` field. Omit it for the first page.
          explode: false
          in: query
          name: after
          schema:
            description: Cursor from the previous page's `next` field. Omit it for the first page.
            type: string
        - description: Maximum number of items on the page.
          explode: false
          in: query
          name: limit
          schema:
            default: 100
            description: Maximum number of items on the page.
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
        - description: Lists only the proposals with this status. An open proposal waits to be approved or rejected, and has lapsed if neither happens before the next close. A proposal is ordered once a purchase has been placed for it.
          explode: false
          in: query
          name: status
          schema:
            description: Lists only the proposals with this status. An open proposal waits to be approved or rejected, and has lapsed if neither happens before the next close. A proposal is ordered once a purchase has been placed for it.
            enum:
              - open
              - approved
              - rejected
              - ordered
              - lapsed
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PageProposal"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: List the purchases that Timefence has proposed
  /v1/plans/{plan}/proposals/{proposal_id}/approve:
    post:
      description: |-
        The approved quantity counts as on order. Approving again does not order twice, but may change the quantity. When your ERP places the purchase, send it with this `proposal_id`, so that it takes the place of the approval.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: approveProposal
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: The proposal's id, from the list of proposals, such as 2024-06-acme.
          in: path
          name: proposal_id
          required: true
          schema:
            description: The proposal's id, from the list of proposals, such as 2024-06-acme.
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Approval"
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Proposal"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Approve a purchase proposal
  /v1/plans/{plan}/proposals/{proposal_id}/reject:
    post:
      description: If the server uses tokens, this route needs at least the `plan` role.
      operationId: rejectProposal
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: The proposal's id, from the list of proposals, such as 2024-06-acme.
          in: path
          name: proposal_id
          required: true
          schema:
            description: The proposal's id, from the list of proposals, such as 2024-06-acme.
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Proposal"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Reject a purchase proposal, or withdraw its approval
  /v1/plans/{plan}/purchases:
    get:
      description: |-
        The oldest come first. An approved proposal is listed as a purchase until the approval is withdrawn, or your ERP's purchase takes its place.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: listPurchases
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Cursor from the previous page's `next` field. Omit it for the first page.
          explode: false
          in: query
          name: after
          schema:
            description: Cursor from the previous page's `next` field. Omit it for the first page.
            type: string
        - description: Maximum number of items on the page.
          explode: false
          in: query
          name: limit
          schema:
            default: 100
            description: Maximum number of items on the page.
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
        - description: Lists only the purchases with this status. An open purchase is still on order, and is overdue once the period in which it was expected has been closed; status=open lists both. A received purchase has arrived in full, and a closed one ended short of its quantity. A dropped one was simulated, and still on order when the plan turned to reported receipts.
          explode: false
          in: query
          name: status
          schema:
            description: Lists only the purchases with this status. An open purchase is still on order, and is overdue once the period in which it was expected has been closed; status=open lists both. A received purchase has arrived in full, and a closed one ended short of its quantity. A dropped one was simulated, and still on order when the plan turned to reported receipts.
            enum:
              - open
              - overdue
              - received
              - closed
              - dropped
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PagePurchase"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: List the purchases of parts from suppliers
  /v1/plans/{plan}/purchases/drop-simulated:
    post:
      description: |-
        Settings that turn `supply.receipts` to `reported` do this by themselves, if they come through this API. Otherwise the status counts such purchases in `leftover_simulated`. The response counts those that were dropped. A plan that still simulates its purchases gives a 409.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: dropSimulated
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/SimulatedPurchases"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Take a live plan's leftover simulated purchases off order
  /v1/plans/{plan}/release:
    post:
      description: |-
        A reopening, a restore and a repair hold the clock of a plan with `close: auto`, so that facts can be sent first. `due` counts the periods that have ended, and that the clock now closes.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: releaseClock
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Released"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Let the clock close a plan's periods again
  /v1/plans/{plan}/rename:
    post:
      description: |-
        The plan keeps its history and its ended jobs; its other jobs are dropped. Facts that are sent to the old name afterwards do not reach it. A name that is taken gives a 409.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: renamePlan
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/RenameRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Renamed"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Give a plan another name
  /v1/plans/{plan}/reopen:
    post:
      description: |-
        The plan then stands as if those closes had not happened, and the facts of the later periods wait again. Purchases that were approved stay on order, and `approved` lists them. A plan with `close: auto` closes no period until its clock is released. Repeating the request changes nothing. A period after the open one gives a 409.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: reopen
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/ReopenRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Reopening"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Withdraw the close of a period, and of all later ones
  /v1/plans/{plan}/reopenings:
    get:
      description: |-
        The oldest come first. Each holds the withdrawn rows of the ledger, as they stood.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: listReopenings
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Cursor from the previous page's `next` field. Omit it for the first page.
          explode: false
          in: query
          name: after
          schema:
            description: Cursor from the previous page's `next` field. Omit it for the first page.
            type: string
        - description: Maximum number of items on the page.
          explode: false
          in: query
          name: limit
          schema:
            default: 100
            description: Maximum number of items on the page.
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PageReopening"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: List the times that closes were withdrawn, with who did so and why
  /v1/plans/{plan}/repair:
    post:
      description: |-
        All that followed the first lost fact is decided again, closed periods too. The response names the lost facts. Reopen the period in `reopen_from`, if there is one; send all facts from `since` on again; and release the clock if `clock_held` is set. A plan that is not damaged gives a 409.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: repairPlan
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Repaired"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Let a damaged plan go on without the facts that it has lost
  /v1/plans/{plan}/settings:
    get:
      description: |-
        The oldest come first, beginning with the settings with which the plan was created.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: listSettings
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Cursor from the previous page's `next` field. Omit it for the first page.
          explode: false
          in: query
          name: after
          schema:
            description: Cursor from the previous page's `next` field. Omit it for the first page.
            type: string
        - description: Maximum number of items on the page.
          explode: false
          in: query
          name: limit
          schema:
            default: 100
            description: Maximum number of items on the page.
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PageSettingsChange"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: List the changes to a plan's settings, with who made each and when
  /v1/plans/{plan}/status:
    get:
      description: |-
        `current` is false if the server has not yet processed every fact that was sent.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: getStatus
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Status"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: Get a plan's open period, totals and KPIs
  /v1/plans/{plan}/verification:
    get:
      description: |-
        `equal` says whether the stored ledger matches the recomputed one. If not, `differences` lists the first mismatches. Nothing is changed.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: verify
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Verification"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: Check the ledger by recomputing it from all of the plan's facts
  /v1/plans/{plan}/versions:
    get:
      description: |-
        The oldest come first.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: listVersions
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Cursor from the previous page's `next` field. Omit it for the first page.
          explode: false
          in: query
          name: after
          schema:
            description: Cursor from the previous page's `next` field. Omit it for the first page.
            type: string
        - description: Maximum number of items on the page.
          explode: false
          in: query
          name: limit
          schema:
            default: 100
            description: Maximum number of items on the page.
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PageVersionInfo"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: List a plan's versions, with the nervousness of each
    post:
      description: |-
        Timefence measures the versions and raises alerts, but does no planning. The first upload creates the plan. It is safe to upload a growing file again: a known version is skipped, or is rejected if its quantities differ. The request fails with 409 for a plan that Timefence itself makes.

        If the server uses tokens, this route needs at least the `feed` role.
      operationId: reportVersions
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Names the column that holds a field, as FIELD=HEADER, such as 'date=Booked on'. Common headers are recognised without it, and a column's number may stand for its header. FILE.FIELD=HEADER applies to one file only, and an empty HEADER leaves an optional field unread. May be repeated.
          explode: true
          in: query
          name: column
          schema:
            description: Names the column that holds a field, as FIELD=HEADER, such as 'date=Booked on'. Common headers are recognised without it, and a column's number may stand for its header. FILE.FIELD=HEADER applies to one file only, and an empty HEADER leaves an optional field unread. May be repeated.
            items:
              type: string
            type: array
        - description: "Reads only the rows that have a given value in a column, as HEADER=VALUE, such as 'Family=Trucks'. May be repeated: a row must then match one of the values given for each column."
          explode: true
          in: query
          name: where
          schema:
            description: "Reads only the rows that have a given value in a column, as HEADER=VALUE, such as 'Family=Trucks'. May be repeated: a row must then match one of the values given for each column."
            items:
              type: string
            type: array
        - description: Says what a status means, as VALUE=MEANING, such as 'Z9=finished'. The meaning is open, finished, not-firm or cancelled. Usual statuses are recognised without it. May be repeated.
          explode: true
          in: query
          name: status
          schema:
            description: Says what a status means, as VALUE=MEANING, such as 'Z9=finished'. The meaning is open, finished, not-firm or cancelled. Usual statuses are recognised without it. May be repeated.
            items:
              type: string
            type: array
        - description: Says how many of the plan's units one unit of measure is, as NAME=FACTOR, such as 'Box=12'. May be repeated.
          explode: true
          in: query
          name: unit
          schema:
            description: Says how many of the plan's units one unit of measure is, as NAME=FACTOR, such as 'Box=12'. May be repeated.
            items:
              type: string
            type: array
        - description: Skips unreadable rows and reports them in the response. By default, one unreadable row fails the whole request.
          explode: false
          in: query
          name: skip_invalid
          schema:
            description: Skips unreadable rows and reports them in the response. By default, one unreadable row fails the whole request.
            type: boolean
        - description: "Order of day, month and year in ambiguous dates such as 03/04/24: dmy, mdy or ymd. Needed only if the column's other dates do not settle it."
          explode: false
          in: query
          name: date_order
          schema:
            description: "Order of day, month and year in ambiguous dates such as 03/04/24: dmy, mdy or ymd. Needed only if the column's other dates do not settle it."
            type: string
        - description: "Decimal mark in ambiguous numbers such as 1,234: point or comma. Needed only if the column's other numbers do not settle it."
          explode: false
          in: query
          name: decimal
          schema:
            description: "Decimal mark in ambiguous numbers such as 1,234: point or comma. Needed only if the column's other numbers do not settle it."
            type: string
        - description: Code page of a text file that is neither UTF-8 nor UTF-16, such as windows-1251. The default is windows-1252.
          explode: false
          in: query
          name: encoding
          schema:
            description: Code page of a text file that is neither UTF-8 nor UTF-16, such as windows-1251. The default is windows-1252.
            type: string
        - description: "Sheet to read from an Excel workbook: NAME for every file, or FILE=NAME for one, such as 'orders=Open orders'. Needed only if several sheets fit. May be repeated: the sheets of one file are read as one table."
          explode: true
          in: query
          name: sheet
          schema:
            description: "Sheet to read from an Excel workbook: NAME for every file, or FILE=NAME for one, such as 'orders=Open orders'. Needed only if several sheets fit. May be repeated: the sheets of one file are read as one table."
            items:
              type: string
            type: array
        - description: Says that each row is one version, and that its columns of numbers are its own period and the ones that follow.
          explode: false
          in: query
          name: by_lag
          schema:
            description: Says that each row is one version, and that its columns of numbers are its own period and the ones that follow.
            type: boolean
        - description: Number of periods at the start of each version that the other system treats as frozen. An alert is raised if the next version changes one of them.
          explode: false
          in: query
          name: frozen
          schema:
            description: Number of periods at the start of each version that the other system treats as frozen. An alert is raised if the next version changes one of them.
            format: int64
            maximum: 1000
            minimum: 0
            type: integer
        - description: Upper limit on a KPI, above which an alert is raised, as KPI=VALUE, such as instability=25. The KPIs that are measured from versions are instability, local_nervousness and global_nervousness. May be repeated.
          explode: true
          in: query
          name: limit
          schema:
            description: Upper limit on a KPI, above which an alert is raised, as KPI=VALUE, such as instability=25. The KPIs that are measured from versions are instability, local_nervousness and global_nervousness. May be repeated.
            items:
              type: string
            type: array
      requestBody:
        content:
          text/csv:
            schema:
              description: A table with the columns `version`, `period` and `quantity`.
              type: string
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Reported"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - feed
      summary: Upload the versions of a plan that another system makes, to monitor it
  /v1/plans/{plan}/versions/{version}:
    get:
      description: |-
        `plan` holds the booked quantity for each of `periods`. `expected` is the same, but is raised to the forecast in the periods that are not frozen.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: getVersion
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Name of the version. That is the period whose close made it, such as 2024-03, or the name under which another system's version was uploaded.
          in: path
          name: version
          required: true
          schema:
            description: Name of the version. That is the period whose close made it, such as 2024-03, or the name under which another system's version was uploaded.
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/NervousnessVersion"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: Get the quantities that one version plans for each period
  /v1/plans/{plan}/versions/{version}/periods/{period}:
    get:
      description: |-
        Each item is something that happened to an order of this period since the previous version, such as a booking, a cancellation or a delay. Its `change` is what it added to the period's booked quantity.

        If the server uses tokens, this route needs at least the `read` role.
      operationId: listMovements
      parameters:
        - description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
          in: path
          name: plan
          required: true
          schema:
            description: "Name of the plan, which is case-sensitive: up to 64 ASCII letters, digits, hyphens and underscores, starting with a letter or digit."
            type: string
        - description: Cursor from the previous page's `next` field. Omit it for the first page.
          explode: false
          in: query
          name: after
          schema:
            description: Cursor from the previous page's `next` field. Omit it for the first page.
            type: string
        - description: Maximum number of items on the page.
          explode: false
          in: query
          name: limit
          schema:
            default: 100
            description: Maximum number of items on the page.
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
        - description: Name of the version. That is the period whose close made it, such as 2024-03.
          in: path
          name: version
          required: true
          schema:
            description: Name of the version. That is the period whose close made it, such as 2024-03.
            type: string
        - description: The period within that version, such as 2024-06.
          in: path
          name: period
          required: true
          schema:
            description: The period within that version, such as 2024-06.
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PageOrderMove"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - read
      summary: List the changes to orders behind one period of a version
  /v1/repair:
    post:
      description: |-
        This ends the server's own `damage` alerts, and changes no plan. The response says what was accepted: `messages` of facts whose plans are not known, and `events` that were rebuilt. `damaged` names the plans that still need a repair of their own.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: acceptLoss
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Losses"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Take note of a loss of stored data that concerns no one plan
  /v1/restore:
    post:
      description: |-
        A restore never replaces a plan: it fails with 409 if the server already has a plan with the name of one in the backup. The whole file is checked first, and a restore that fails adds no plan. Restored plans with `close: auto` close no period until their clock is released.

        If the server uses tokens, this route needs at least the `plan` role.
      operationId: restore
      parameters:
        - description: Restores only the plan with this name. May be repeated.
          explode: true
          in: query
          name: plan
          schema:
            description: Restores only the plan with this name. May be repeated.
            items:
              type: string
            type: array
        - description: Gives the plan another name. It needs a backup of one plan, or the choice of one.
          explode: false
          in: query
          name: as
          schema:
            description: Gives the plan another name. It needs a backup of one plan, or the choice of one.
            type: string
      requestBody:
        content:
          application/gzip:
            schema:
              contentMediaType: application/octet-stream
              description: A file from `GET /v1/backup`.
              format: binary
              type: string
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/BackupContents"
          description: OK
        default:
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/ErrorModel"
          description: Error
      security:
        - token:
            - plan
      summary: Restore the plans in a backup
