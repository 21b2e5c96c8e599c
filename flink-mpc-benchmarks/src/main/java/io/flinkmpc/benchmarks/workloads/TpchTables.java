package io.flinkmpc.benchmarks.workloads;

import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;

/** The TPC-H tables, from Trino's port of dbgen. */
final class TpchTables {
    private TpchTables() {}

    static Dataset at(double scale) {
        return new Dataset(
                "tpch-" + scale,
                TpchTable.getTables().stream().map(table -> table(table, scale)).toList());
    }

    private static Dataset.Table table(TpchTable<?> table, double scale) {
        return new Dataset.Table(
                table.getTableName(),
                table.getColumns().stream().map(TpchTables::column).toList(),
                (part, file, scratch) -> write(table, scale, part, file));
    }

    private static String column(TpchColumn<?> column) {
        return column.getColumnName()
                + switch (column.getType().getBase()) {
                    case IDENTIFIER, INTEGER -> " BIGINT";
                    case DOUBLE -> " DECIMAL(15,2)";
                    case DATE -> " DATE";
                    case VARCHAR -> " STRING";
                };
    }

    private static void write(TpchTable<?> table, double scale, int part, Path file)
            throws IOException {
        boolean unsplit = table.equals(TpchTable.NATION) || table.equals(TpchTable.REGION);
        if (unsplit && part > 0) {
            return;
        }
        try (Writer out = Files.newBufferedWriter(file)) {
            for (TpchEntity row : table.createGenerator(scale, part + 1, Dataset.PARTS)) {
                String line = row.toLine();
                // dbgen ends each line with a delimiter.
                out.write(line, 0, line.length() - 1);
                out.write('\n');
            }
        }
    }
}
