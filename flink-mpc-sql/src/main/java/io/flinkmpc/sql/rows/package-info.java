/** What runs on the cluster: the crossing between Flink's {@code RowData} and a join's pages. */
package io.flinkmpc.sql.rows;
