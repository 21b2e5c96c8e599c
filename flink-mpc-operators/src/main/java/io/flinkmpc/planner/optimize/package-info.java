/**
 * Chooses the physical plan. {@link io.flinkmpc.planner.optimize.Optimizer} reduces a query to
 * inner joins, and {@link io.flinkmpc.planner.optimize.Chooser} lists the ways to plan one. All of
 * them return trees, and none adds a step.
 */
package io.flinkmpc.planner.optimize;
