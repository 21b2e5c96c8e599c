/**
 * Turns a query into a physical plan, and that into rounds. Each package uses only those after it:
 * {@code optimize} chooses the plan and {@code lower} adds its steps; {@code logical} is the query,
 * {@code plan} the tree, and {@code cost} what prices it.
 */
package io.flinkmpc.planner;
