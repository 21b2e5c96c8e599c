/**
 * The physical plan: a serialisable tree of operators, and its printer. It holds no code to run and
 * makes no choice.
 */
package io.flinkmpc.planner.plan;
