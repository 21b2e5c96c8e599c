/** What outer joins, anti joins and semi-joins need beside an inner join. */
package io.flinkmpc.algorithms.outer;
