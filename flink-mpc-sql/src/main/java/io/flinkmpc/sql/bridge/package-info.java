/**
 * The way into Flink's SQL planner, which a distribution keeps in a class loader of its own, and
 * the values that pass in and out. Nothing here mentions a class of the planner.
 */
package io.flinkmpc.sql.bridge;
