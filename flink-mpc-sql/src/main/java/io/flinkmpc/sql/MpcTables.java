package io.flinkmpc.sql;

import io.flinkmpc.spi.MpcInput;
import io.flinkmpc.sql.bridge.PlannerBridge;
import io.flinkmpc.sql.rows.RowDataEncoder;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.data.RowData;

/** Gives a {@link Table} to {@code MpcJoin}, for a rule over tables. */
public final class MpcTables {
    private MpcTables() {}

    /**
     * Describes a table as an input, for {@code MpcJoin.input(name, input)}. Atoms bind its columns
     * by position.
     *
     * @throws QueryException if the environment is not in batch mode
     */
    public static MpcInput<RowData> input(StreamTableEnvironment tables, Table table) {
        return RowDataEncoder.forUsers(
                PlannerBridge.of(tables).rows(table), table.getResolvedSchema());
    }
}
