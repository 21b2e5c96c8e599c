/**
 * Flattens a tree of joins into nested levels over one wide row, and rewrites their conditions into
 * keys and comparisons.
 */
package io.flinkmpc.sql.planner.levels;
