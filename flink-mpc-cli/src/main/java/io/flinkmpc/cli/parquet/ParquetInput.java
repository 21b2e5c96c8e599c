package io.flinkmpc.cli.parquet;

import io.flinkmpc.cli.input.Column;
import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.DeclaredTypes;
import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.Split;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.schema.Type;

/** Inspects Parquet files as one table, from their footers. */
public final class ParquetInput {
    private ParquetInput() {}

    /**
     * Finds the columns and splits.
     *
     * @param declaredTypes the value of {@code --types}
     */
    public static InputTable inspect(
            String name, List<DataFile> files, String declaredTypes, Demand demand, int workers) {
        long splitSize = files.stream().mapToLong(DataFile::length).sum() / (4L * workers);
        List<Column> columns = new ArrayList<>();
        List<Split> splits = new ArrayList<>();
        long rows = 0;
        for (DataFile file : files) {
            ParquetMetadata footer = footer(file);
            List<Column> own = columns(file, footer, demand);
            if (columns.isEmpty()) {
                columns.addAll(own);
            } else if (!describe(own).equals(describe(columns))) {
                throw new QueryException(
                        "%s has the columns %s, but the first file of its folder has %s"
                                .formatted(file, describe(own), describe(columns)));
            }
            List<BlockMetaData> groups = footer.getBlocks();
            long size = 0;
            for (int first = 0, group = 0; group < groups.size(); group++) {
                rows += groups.get(group).getRowCount();
                size += groups.get(group).getCompressedSize();
                if (size >= splitSize || group + 1 == groups.size()) {
                    splits.add(new ParquetSplit(file, first, group + 1));
                    first = group + 1;
                    size = 0;
                }
            }
        }
        DeclaredTypes.parse(declaredTypes, columns.stream().map(Column::name).toList())
                .forEach((index, type) -> columns.set(index, declare(columns.get(index), type)));
        return new InputTable(name, columns, splits, rows, List.of("Parquet"));
    }

    private static ParquetMetadata footer(DataFile file) {
        try (ParquetFileReader reader = new FlinkInputFile(file).open()) {
            return reader.getFooter();
        } catch (IOException | RuntimeException e) {
            throw new QueryException("Cannot read " + file + " as Parquet: " + e.getMessage(), e);
        }
    }

    private static List<Column> columns(DataFile file, ParquetMetadata footer, Demand demand) {
        List<Column> columns = new ArrayList<>();
        for (Type field : footer.getFileMetaData().getSchema().getFields()) {
            if (ParquetSplit.isFlat(field)) {
                ParquetColumn stored = ParquetColumn.of(field.asPrimitiveType());
                columns.add(new Column(field.getName(), stored.type(), false, stored.places()));
            } else if (demand.needs().test(columns.size(), field.getName())) {
                throw new QueryException(
                        "Column %s of %s is a list, map or struct. The query must leave it out"
                                .formatted(field.getName(), file));
            } else {
                columns.add(new Column(field.getName(), ColumnType.STRING, false, 0));
            }
        }
        return columns;
    }

    private static List<String> describe(List<Column> columns) {
        return columns.stream().map(column -> column.name() + " " + column.type()).toList();
    }

    private static Column declare(Column column, ColumnType type) {
        if (type.equals(column.type())
                || type.equals(ColumnType.STRING)
                || (type.isFloating() && column.type().isNumeric())) {
            return column.as(type);
        }
        throw new QueryException(
                "Column %s is stored as %s and cannot be read as %s. Cast it in SQL"
                        .formatted(column.name(), column.type(), type));
    }
}
