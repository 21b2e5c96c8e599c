/**
 * Turns subqueries and lateral queries into joins, after Neumann and Kemper, "Unnesting Arbitrary
 * Queries", BTW 2015. {@link io.flinkmpc.sql.planner.subqueries.Unnesting} is the entry.
 */
package io.flinkmpc.sql.planner.subqueries;
