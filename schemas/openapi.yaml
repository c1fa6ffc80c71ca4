components:
  schemas:
    AnalysisActual:
      properties:
        movement:
          $ref: "#/components/schemas/Movement"
        summary:
          $ref: "#/components/schemas/Summary"
      required:
        - summary
        - movement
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
        from:
          type: string
        placeholder_costs:
          type: boolean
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
        - apply
      type: object
    AnalysisOptimum:
      properties:
        apply:
          items:
            type: string
          type: array
        baseline:
          $ref: "#/components/schemas/SimResult"
        broken:
          items:
            type: string
          type: array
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
        placeholder_costs:
          type: boolean
        policy:
          $ref: "#/components/schemas/OptimumPolicyStruct"
        present:
          $ref: "#/components/schemas/OptimizeChoice"
        replications:
          format: int64
          type: integer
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
        replications:
          format: int64
          type: integer
        summary:
          $ref: "#/components/schemas/Summary"
        unit:
          type: string
      required:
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
        replications:
          format: int64
          type: integer
        settings:
          description: A plan file; see schemas/plan.schema.json.
          type: object
        summary:
          $ref: "#/components/schemas/Summary"
      required:
        - demand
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
          description: Replaces the proposed quantity.
          format: double
          type:
            - number
            - "null"
      type: object
    BackupContents:
      properties:
        events:
          format: int64
          type: integer
        jobs:
          format: int64
          type: integer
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
    ChoicePolicyStruct:
      properties:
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
        force:
          description: Allows closing a period that has not ended.
          type: boolean
        through:
          description: The last period to close.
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
        ledger:
          items:
            $ref: "#/components/schemas/Row"
          type: array
        through:
          type: string
      required:
        - through
        - closed
        - ledger
      type: object
    Column:
      properties:
        arrivals:
          format: double
          type: number
        backup:
          format: double
          type: number
        demand:
          format: double
          type: number
        forecast:
          type:
            - number
            - "null"
        orders:
          format: double
          type: number
        period:
          type: string
        sales_limit:
          type:
            - number
            - "null"
        stock:
          format: double
          type: number
        zone:
          type: string
      required:
        - period
        - zone
        - orders
        - forecast
        - sales_limit
        - demand
        - arrivals
        - backup
        - stock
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
        facts:
          $ref: "#/components/schemas/Counts"
        files:
          items:
            $ref: "#/components/schemas/ImportedFile"
          type: array
        missing:
          format: int64
          type: integer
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
      required:
        - files
        - facts
        - rejections
        - new
        - changed
        - same
      type: object
    ImportedFile:
      properties:
        cancelled:
          format: int64
          type: integer
        changed:
          format: int64
          type: integer
        file:
          type: string
        filtered:
          format: int64
          type: integer
        kind:
          type: string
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
        skipped:
          items:
            $ref: "#/components/schemas/Skipped"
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
        - new
        - changed
        - same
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
        local_nervousness:
          type:
            - number
            - "null"
        lost_pct:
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
        backup:
          format: double
          type: number
        firm:
          format: double
          type: number
        on_order:
          format: double
          type: number
        requirement:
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
        - firm
        - soft
        - safety_stock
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
        settings:
          format: double
          type: number
      required:
        - orders
        - changes
        - forecast
        - fence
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
        frozen:
          format: int64
          type: integer
        policy:
          $ref: "#/components/schemas/ChoicePolicyStruct"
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
        policy:
          $ref: "#/components/schemas/PointPolicyStruct"
        replications:
          format: int64
          type: integer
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
        settings:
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
        built:
          format: double
          type: number
        cancelled:
          format: double
          type: number
        cancelled_frozen:
          format: double
          type: number
        date:
          type: string
        delayed:
          format: double
          type: number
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
        rescued:
          format: double
          type: number
        schedule:
          items:
            $ref: "#/components/schemas/OrderbookSlot"
          type: array
        story:
          items:
            $ref: "#/components/schemas/OrderbookStep"
          type: array
      required:
        - order_id
        - ordered
        - built
        - on_book
        - lost
        - cancelled
        - cancelled_frozen
        - delayed
        - rescued
        - schedule
        - story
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
        current:
          type: boolean
        fence:
          items:
            $ref: "#/components/schemas/NamedCut"
          type: array
        horizon:
          items:
            $ref: "#/components/schemas/Planned"
          type: array
        need:
          $ref: "#/components/schemas/Need"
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
        - proposals
      type: object
    ProductImport:
      properties:
        cancelled:
          format: int64
          type: integer
        changed:
          format: int64
          type: integer
        facts:
          $ref: "#/components/schemas/Counts"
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
      required:
        - product
        - plan
        - facts
        - rejections
        - new
        - changed
        - same
      type: object
    Promise:
      properties:
        complete:
          type: string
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
      required:
        - quantity
        - schedule
        - unplaced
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
        open:
          format: double
          type: number
        origin:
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
          description: The events that each service has not finished, wherever it runs. Left out while NATS is slow to tell.
          type: object
        status:
          enum:
            - ok
          type: string
      required:
        - status
      type: object
    Rejection:
      properties:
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
        - sales
        - supply_cost
        - backup_cost
        - holding_cost
        - manufacturing_cost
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
        from:
          type: string
        settings:
          description: A plan file; see schemas/plan.schema.json.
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
    SimPeriod:
      properties:
        arrived:
          format: double
          type: number
        churn:
          type:
            - number
            - "null"
        delayed:
          format: double
          type: number
        lost:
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
    Skipped:
      properties:
        lines:
          items:
            format: int64
            type: integer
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
        facts:
          $ref: "#/components/schemas/Counts"
        files:
          items:
            $ref: "#/components/schemas/Report"
          type: array
        left_out:
          items:
            type: string
          type: array
        missing:
          format: int64
          type: integer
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
      required:
        - facts
        - files
        - plans
        - left_out
        - new
        - changed
        - same
      type: object
    Status:
      properties:
        broken:
          items:
            type: string
          type: array
        closed_through:
          type: string
        current:
          type: boolean
        ended:
          format: int64
          type: integer
        facts:
          $ref: "#/components/schemas/Counts"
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
        placeholder_costs:
          type: boolean
        plan:
          type: string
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
        - summary
        - broken
      type: object
    Stored:
      properties:
        facts:
          items:
            $ref: "#/components/schemas/Fact"
          type: array
        sequence:
          format: int64
          minimum: 0
          type: integer
        stored:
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
        local_nervousness:
          type:
            - number
            - "null"
        lost_pct:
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
        differences:
          items:
            $ref: "#/components/schemas/Difference"
          type: array
        equal:
          type: boolean
        messages:
          format: int64
          type: integer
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
      description: Needed where the server has tokens. Each route names its least role.
      scheme: bearer
      type: http
info:
  description: Feeds and reads live plans. Errors are RFC 9457 problem documents. schemas/ holds the JSON Schemas of the plan file and of each event.
  title: Timefence
  version: "1"
openapi: 3.1.0
paths:
  /healthz:
    get:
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
      summary: Say that the process lives
  /metrics:
    get:
      description: Where the server has tokens, this needs at least the read role.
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
      summary: Get metrics for Prometheus
  /readyz:
    get:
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
      summary: Say whether the process can serve
  /v1/alerts:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: listAlerts
      parameters:
        - description: The next of the page before.
          explode: false
          in: query
          name: after
          schema:
            description: The next of the page before.
            type: string
        - explode: false
          in: query
          name: limit
          schema:
            default: 100
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
        - description: Only this plan's.
          explode: false
          in: query
          name: plan
          schema:
            description: Only this plan's.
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
      summary: List the open alerts, the most urgent plans' first
  /v1/backup:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: backup
      responses:
        "200":
          content:
            application/gzip:
              schema:
                contentMediaType: application/octet-stream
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
      description: Where the server has tokens, this needs at least the feed role.
      operationId: importSplit
      parameters:
        - description: FIELD=HEADER, as the flag --column.
          explode: true
          in: query
          name: column
          schema:
            description: FIELD=HEADER, as the flag --column.
            items:
              type: string
            type: array
        - description: HEADER=VALUE, as the flag --where.
          explode: true
          in: query
          name: where
          schema:
            description: HEADER=VALUE, as the flag --where.
            items:
              type: string
            type: array
        - explode: false
          in: query
          name: skip_invalid
          schema:
            type: boolean
        - description: dmy, mdy or ymd, as the flag --date-order.
          explode: false
          in: query
          name: date_order
          schema:
            description: dmy, mdy or ymd, as the flag --date-order.
            type: string
        - description: point or comma, as the flag --decimal.
          explode: false
          in: query
          name: decimal
          schema:
            description: point or comma, as the flag --decimal.
            type: string
        - description: A code page such as windows-1251, as the flag --encoding.
          explode: false
          in: query
          name: encoding
          schema:
            description: A code page such as windows-1251, as the flag --encoding.
            type: string
        - description: NAME or FILE=NAME, as the flag --sheet.
          explode: true
          in: query
          name: sheet
          schema:
            description: NAME or FILE=NAME, as the flag --sheet.
            items:
              type: string
            type: array
        - description: Only say what would change.
          explode: false
          in: query
          name: dry_run
          schema:
            description: Only say what would change.
            type: boolean
        - description: The header under which each row names its product.
          explode: false
          in: query
          name: split_by
          required: true
          schema:
            description: The header under which each row names its product.
            minLength: 1
            type: string
      requestBody:
        content:
          multipart/form-data:
            schema:
              properties:
                forecast:
                  contentMediaType: application/octet-stream
                  format: binary
                  type: string
                orders:
                  contentMediaType: application/octet-stream
                  format: binary
                  type: string
                purchases:
                  contentMediaType: application/octet-stream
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
      summary: Import each product's rows into the plan that has the product as its title
  /v1/plans:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: listPlans
      parameters:
        - description: The next of the page before.
          explode: false
          in: query
          name: after
          schema:
            description: The next of the page before.
            type: string
        - explode: false
          in: query
          name: limit
          schema:
            default: 100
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
      summary: List the plans
  /v1/plans/{plan}:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: getPlan
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
      responses:
        "200":
          content:
            application/json:
              schema:
                description: A plan file; see schemas/plan.schema.json.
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
      summary: Get a plan's settings, as a plan file
    put:
      description: Where the server has tokens, this needs at least the plan role.
      operationId: putPlan
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: KEY=VALUE, applied on top of the file.
          explode: true
          in: query
          name: set
          schema:
            description: KEY=VALUE, applied on top of the file.
            items:
              type: string
            type: array
      requestBody:
        content:
          application/json:
            schema:
              description: A plan file; see schemas/plan.schema.json.
              type: object
          application/yaml:
            schema:
              description: A plan file; see schemas/plan.schema.json.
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
      summary: Create a plan (201) or change its settings (200)
  /v1/plans/{plan}/close:
    post:
      description: Where the server has tokens, this needs at least the plan role.
      operationId: close
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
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
      summary: Close every open period through one, and wait for their KPIs
  /v1/plans/{plan}/comparison:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: compareVersions
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: By default the version before to.
          explode: false
          in: query
          name: from
          schema:
            description: By default the version before to.
            type: string
        - description: By default the latest version.
          explode: false
          in: query
          name: to
          schema:
            description: By default the latest version.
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
      summary: Compare two versions, with the causes of each change
  /v1/plans/{plan}/events:
    post:
      description: Where the server has tokens, this needs at least the feed role.
      operationId: sendEvents
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: Also wait for intake, and return its verdict on each event.
          explode: false
          in: query
          name: wait
          schema:
            description: Also wait for intake, and return its verdict on each event.
            type: boolean
        - description: "Selects binary mode: the body is then the event's data."
          in: header
          name: ce-specversion
          schema:
            description: "Selects binary mode: the body is then the event's data."
            type: string
        - in: header
          name: ce-id
          schema:
            type: string
        - in: header
          name: ce-source
          schema:
            type: string
        - in: header
          name: ce-type
          schema:
            type: string
        - in: header
          name: ce-time
          schema:
            type: string
        - in: header
          name: ce-authid
          schema:
            type: string
        - in: header
          name: ce-dataversion
          schema:
            format: int64
            type: integer
      requestBody:
        content:
          application/cloudevents+json:
            schema:
              description: A CloudEvent; see schemas/events/.
              type: object
          application/cloudevents-batch+json:
            schema:
              items:
                description: A CloudEvent; see schemas/events/.
                type: object
              maxItems: 10000
              type: array
          application/json:
            schema:
              description: An event's data, in binary mode.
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
      summary: Store one CloudEvent or a batch. After a 4xx none is stored; after a 503, send them all again
  /v1/plans/{plan}/export:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: export
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - explode: false
          in: query
          name: table
          schema:
            default: all
            enum:
              - all
              - ledger
              - waterfall
              - orders
              - proposals
            type: string
        - description: A CSV file holds one table.
          explode: false
          in: query
          name: format
          schema:
            default: xlsx
            description: A CSV file holds one table.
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
                format: binary
                type: string
            text/csv:
              schema:
                contentMediaType: application/octet-stream
                format: binary
                type: string
          description: OK
          headers:
            Content-Disposition:
              schema:
                type: string
            Content-Type:
              schema:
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
      summary: Download the ledger, the waterfall, the orders' fates or the proposals
  /v1/plans/{plan}/facts:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: listFacts
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: The next of the page before.
          explode: false
          in: query
          name: after
          schema:
            description: The next of the page before.
            type: string
        - explode: false
          in: query
          name: limit
          schema:
            default: 100
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
        - explode: false
          in: query
          name: status
          schema:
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
      summary: List the facts, and what became of each
  /v1/plans/{plan}/import:
    post:
      description: Where the server has tokens, this needs at least the feed role.
      operationId: import
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: FIELD=HEADER, as the flag --column.
          explode: true
          in: query
          name: column
          schema:
            description: FIELD=HEADER, as the flag --column.
            items:
              type: string
            type: array
        - description: HEADER=VALUE, as the flag --where.
          explode: true
          in: query
          name: where
          schema:
            description: HEADER=VALUE, as the flag --where.
            items:
              type: string
            type: array
        - explode: false
          in: query
          name: skip_invalid
          schema:
            type: boolean
        - description: dmy, mdy or ymd, as the flag --date-order.
          explode: false
          in: query
          name: date_order
          schema:
            description: dmy, mdy or ymd, as the flag --date-order.
            type: string
        - description: point or comma, as the flag --decimal.
          explode: false
          in: query
          name: decimal
          schema:
            description: point or comma, as the flag --decimal.
            type: string
        - description: A code page such as windows-1251, as the flag --encoding.
          explode: false
          in: query
          name: encoding
          schema:
            description: A code page such as windows-1251, as the flag --encoding.
            type: string
        - description: NAME or FILE=NAME, as the flag --sheet.
          explode: true
          in: query
          name: sheet
          schema:
            description: NAME or FILE=NAME, as the flag --sheet.
            items:
              type: string
            type: array
        - description: Only say what would change.
          explode: false
          in: query
          name: dry_run
          schema:
            description: Only say what would change.
            type: boolean
      requestBody:
        content:
          multipart/form-data:
            schema:
              properties:
                forecast:
                  contentMediaType: application/octet-stream
                  format: binary
                  type: string
                orders:
                  contentMediaType: application/octet-stream
                  format: binary
                  type: string
                purchases:
                  contentMediaType: application/octet-stream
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
      summary: Apply the differences between some files and what the plan knows
  /v1/plans/{plan}/jobs:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: listJobs
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: The next of the page before.
          explode: false
          in: query
          name: after
          schema:
            description: The next of the page before.
            type: string
        - explode: false
          in: query
          name: limit
          schema:
            default: 100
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
      summary: List the jobs, newest first
    post:
      description: Where the server has tokens, this needs at least the plan role.
      operationId: submitJob
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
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
      summary: Queue a what-if, a simulation or a search
  /v1/plans/{plan}/jobs/{job_id}:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: getJob
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - in: path
          name: job_id
          required: true
          schema:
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
      summary: Get a job's progress, or its result
  /v1/plans/{plan}/jobs/{job_id}/apply:
    post:
      description: Where the server has tokens, this needs at least the plan role.
      operationId: applyJob
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - in: path
          name: job_id
          required: true
          schema:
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
      summary: Change the plan's settings to a result's
  /v1/plans/{plan}/jobs/{job_id}/cancel:
    post:
      description: Where the server has tokens, this needs at least the plan role.
      operationId: cancelJob
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - in: path
          name: job_id
          required: true
          schema:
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
      summary: Stop a job that has not ended
  /v1/plans/{plan}/ledger:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: getLedger
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: How many of the first periods to leave out of the summary.
          explode: false
          in: query
          name: warmup
          schema:
            description: How many of the first periods to leave out of the summary.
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
      summary: Get the closed cycles and their summary
  /v1/plans/{plan}/nervousness:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: getNervousness
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: How many of the latest versions to measure; by default all.
          explode: false
          in: query
          name: window
          schema:
            description: How many of the latest versions to measure; by default all.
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
      summary: Measure nervousness, forecast error and the swing of purchases
  /v1/plans/{plan}/orders:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: listOrders
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: The next of the page before.
          explode: false
          in: query
          name: after
          schema:
            description: The next of the page before.
            type: string
        - explode: false
          in: query
          name: limit
          schema:
            default: 100
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
        - description: Text that the order's id holds, in any case.
          explode: false
          in: query
          name: search
          schema:
            description: Text that the order's id holds, in any case.
            type: string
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
      summary: List the orders, each with its fate
  /v1/plans/{plan}/orders/{order_id}:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: getOrder
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - in: path
          name: order_id
          required: true
          schema:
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
      summary: Tell an order's fate, with the reasons
  /v1/plans/{plan}/outlook:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: getOutlook
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: How many closed periods to begin with.
          explode: false
          in: query
          name: past
          schema:
            description: How many closed periods to begin with.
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
      summary: Show orders, forecast, sales limit and projected stock by period
  /v1/plans/{plan}/preview:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: getPreview
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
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
      summary: Show what closing the open period now would decide
  /v1/plans/{plan}/promise:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: promise
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - explode: false
          in: query
          name: quantity
          required: true
          schema:
            format: double
            type: number
        - description: The earliest day on which it is wanted.
          explode: false
          in: query
          name: due
          schema:
            description: The earliest day on which it is wanted.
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
      summary: Say when a quantity could be built, and book nothing
  /v1/plans/{plan}/proposals:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: listProposals
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: The next of the page before.
          explode: false
          in: query
          name: after
          schema:
            description: The next of the page before.
            type: string
        - explode: false
          in: query
          name: limit
          schema:
            default: 100
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
        - explode: false
          in: query
          name: status
          schema:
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
      summary: List the purchase proposals, with their arithmetic
  /v1/plans/{plan}/proposals/{proposal_id}/approve:
    post:
      description: Where the server has tokens, this needs at least the plan role.
      operationId: approveProposal
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - in: path
          name: proposal_id
          required: true
          schema:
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
      summary: Put a proposal on order; approving twice orders once
  /v1/plans/{plan}/proposals/{proposal_id}/reject:
    post:
      description: Where the server has tokens, this needs at least the plan role.
      operationId: rejectProposal
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - in: path
          name: proposal_id
          required: true
          schema:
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
      summary: Decline a proposal, or withdraw its approval
  /v1/plans/{plan}/purchases:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: listPurchases
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: The next of the page before.
          explode: false
          in: query
          name: after
          schema:
            description: The next of the page before.
            type: string
        - explode: false
          in: query
          name: limit
          schema:
            default: 100
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
        - description: Open includes overdue.
          explode: false
          in: query
          name: status
          schema:
            description: Open includes overdue.
            enum:
              - open
              - overdue
              - received
              - closed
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
      summary: List the purchases
  /v1/plans/{plan}/settings:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: listSettings
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: The next of the page before.
          explode: false
          in: query
          name: after
          schema:
            description: The next of the page before.
            type: string
        - explode: false
          in: query
          name: limit
          schema:
            default: 100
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
      summary: List who changed which settings, and when
  /v1/plans/{plan}/status:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: getStatus
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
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
      summary: Say where a plan stands
  /v1/plans/{plan}/verification:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: verify
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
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
      summary: Fold the log of facts afresh, and compare the result with the ledger
  /v1/plans/{plan}/versions:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: listVersions
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: The next of the page before.
          explode: false
          in: query
          name: after
          schema:
            description: The next of the page before.
            type: string
        - explode: false
          in: query
          name: limit
          schema:
            default: 100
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
      summary: List the versions, each with its nervousness
    post:
      description: Where the server has tokens, this needs at least the feed role.
      operationId: reportVersions
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: FIELD=HEADER, as the flag --column.
          explode: true
          in: query
          name: column
          schema:
            description: FIELD=HEADER, as the flag --column.
            items:
              type: string
            type: array
        - description: HEADER=VALUE, as the flag --where.
          explode: true
          in: query
          name: where
          schema:
            description: HEADER=VALUE, as the flag --where.
            items:
              type: string
            type: array
        - explode: false
          in: query
          name: skip_invalid
          schema:
            type: boolean
        - description: dmy, mdy or ymd, as the flag --date-order.
          explode: false
          in: query
          name: date_order
          schema:
            description: dmy, mdy or ymd, as the flag --date-order.
            type: string
        - description: point or comma, as the flag --decimal.
          explode: false
          in: query
          name: decimal
          schema:
            description: point or comma, as the flag --decimal.
            type: string
        - description: A code page such as windows-1251, as the flag --encoding.
          explode: false
          in: query
          name: encoding
          schema:
            description: A code page such as windows-1251, as the flag --encoding.
            type: string
        - description: NAME or FILE=NAME, as the flag --sheet.
          explode: true
          in: query
          name: sheet
          schema:
            description: NAME or FILE=NAME, as the flag --sheet.
            items:
              type: string
            type: array
        - description: How many of each version's first periods later versions should not change.
          explode: false
          in: query
          name: frozen
          schema:
            description: How many of each version's first periods later versions should not change.
            format: int64
            maximum: 1000
            minimum: 0
            type: integer
        - description: KPI=VALUE, such as instability=25.
          explode: true
          in: query
          name: limit
          schema:
            description: KPI=VALUE, such as instability=25.
            items:
              type: string
            type: array
      requestBody:
        content:
          text/csv:
            schema:
              description: A table with the columns version, period and quantity.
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
      summary: Monitor another system's plan, by adding its versions
  /v1/plans/{plan}/versions/{version}:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: getVersion
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - in: path
          name: version
          required: true
          schema:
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
      summary: Get one version
  /v1/plans/{plan}/versions/{version}/periods/{period}:
    get:
      description: Where the server has tokens, this needs at least the read role.
      operationId: listMovements
      parameters:
        - description: "The plan's name: up to 64 letters, digits, - and _."
          in: path
          name: plan
          required: true
          schema:
            description: "The plan's name: up to 64 letters, digits, - and _."
            type: string
        - description: The next of the page before.
          explode: false
          in: query
          name: after
          schema:
            description: The next of the page before.
            type: string
        - explode: false
          in: query
          name: limit
          schema:
            default: 100
            format: int64
            maximum: 1000
            minimum: 1
            type: integer
        - in: path
          name: version
          required: true
          schema:
            type: string
        - in: path
          name: period
          required: true
          schema:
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
      summary: List what a version's cycle did to the orders of one period
  /v1/restore:
    post:
      description: Where the server has tokens, this needs at least the plan role.
      operationId: restore
      requestBody:
        content:
          application/gzip:
            schema:
              contentMediaType: application/octet-stream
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
      summary: Add a backup's plans to a server that has none of their names
