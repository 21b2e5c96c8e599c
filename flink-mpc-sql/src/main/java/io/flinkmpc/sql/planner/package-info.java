/**
 * Splits a query between Flink and flink-mpc, on the relational tree that Flink's own parser and
 * validator make of it. No SQL text is generated and no expression is evaluated here.
 *
 * <p>These classes link against Flink's planner, so they are loaded only through {@link
 * io.flinkmpc.sql.bridge.PlannerBridge}, and none of them may become part of a job.
 */
package io.flinkmpc.sql.planner;
