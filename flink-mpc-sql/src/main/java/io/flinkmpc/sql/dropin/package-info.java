/**
 * What stays in a table environment after {@code MpcSql.install}: its settings, the fallback to
 * plain Flink, and the load reports of its jobs.
 */
package io.flinkmpc.sql.dropin;
