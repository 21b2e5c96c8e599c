/** SQL and the Table API on top of {@code MpcJoin}. Start at {@link io.flinkmpc.sql.MpcSql}. */
package io.flinkmpc.sql;
