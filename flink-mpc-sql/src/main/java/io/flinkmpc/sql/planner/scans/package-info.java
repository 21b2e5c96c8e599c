/**
 * Where rows cross between Flink's trees and our operators: reading tables, and estimating them.
 */
package io.flinkmpc.sql.planner.scans;
