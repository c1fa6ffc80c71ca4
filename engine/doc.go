// Package engine is the planning model: a plan's settings, its calendar, and
// the five steps of a planning cycle. It does no I/O and reads no clock.
//
// [NewModel] checks a [Plan] and prepares it for the steps, which work on
// period totals:
//
//  1. intake books orders and refreshes the forecast: [Model.Place], [Model.Reforecast]
//  2. horizon decides what is built, delayed or lost: [Model.Freeze]
//  3. inventory builds, and buys backup or leaves a backlog: [Build], [Book.Settle]
//  4. allocation works out what to buy, and from whom: [Model.Require], [Model.Allot]
//  5. kpi values the cycle and measures the plan: [Model.Earn], [Memory.Measure]
//
// The services call the steps one event at a time, and package sim calls the
// same steps in a loop.
//
// The model is that of Y. Abay, T. Kaihara and D. Kokuryo, "Stochastic
// Multi-Objective Sales and Operations Planning with Plan Stability Objectives
// and Supply Order Allocation Using Simulation–Optimization", International
// Journal of Automation Technology 20(3), 189–206, 2026. Equation numbers in
// comments are the paper's; docs/model.md lists each departure from it.
package engine
