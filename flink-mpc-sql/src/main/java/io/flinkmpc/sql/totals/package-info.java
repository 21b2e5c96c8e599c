/** Aggregates without keys that see every joined row, computed inside the last round. */
package io.flinkmpc.sql.totals;
