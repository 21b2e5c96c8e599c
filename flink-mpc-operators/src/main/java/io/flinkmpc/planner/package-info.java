/**
 * Turns a query into a plan. For {@code auto} it compares the costs of candidates: before the job,
 * as far as {@link io.flinkmpc.planner.Estimate}s settle it, and otherwise inside the job.
 */
package io.flinkmpc.planner;
