/**
 * Rewrites that move an aggregate into the rule below it, and keep it exact where Flink runs it.
 */
package io.flinkmpc.sql.planner.aggregates;
