/**
 * Our nodes in Flink's plan. Their inputs are ordinary subtrees, so Flink pushes filters and
 * columns into the sources below them, and shares equal subtrees, as it does around a join of its
 * own.
 *
 * <p>An {@link io.flinkmpc.sql.planner.nodes.Operator} says what a node does. {@link
 * io.flinkmpc.sql.planner.nodes.MpcRel} carries it through the phases of Flink's optimiser.
 */
package io.flinkmpc.sql.planner.nodes;
