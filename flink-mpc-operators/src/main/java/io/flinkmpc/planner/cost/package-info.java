/**
 * Estimates of sizes, and the one model that prices plans by them, before the job and inside it.
 * Every tuned number of the planner is in {@link io.flinkmpc.planner.cost.Tuning}.
 */
package io.flinkmpc.planner.cost;
