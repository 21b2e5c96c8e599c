/**
 * Finds the parts of a query that it uses more than once, so that they are planned and run once.
 */
package io.flinkmpc.sql.planner.sharing;
