/**
 * Stands in for {@code flink-table-planner-loader}, so that the SQL client and gateway need no
 * code. Flink takes the one planner factory that is listed on its class path. These factories call
 * Flink's own, and install flink-mpc in each planner that they make.
 */
package io.flinkmpc.loader;
