package io.flinkmpc.cli.profile;

import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.TableSplit;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TableStatistics;
import java.io.IOException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** The statistics of an input: its rows, the widths of its texts, and how its keys repeat. */
public final class InputProfile {
    /** One process reads the keys, so a larger input is left to the job's samples. */
    private static final int MOST_ROWS = 4_000_000;

    /** Two workers can broadcast everything for less than a second pass over the input costs. */
    private static final int FEWEST_WORKERS = 3;

    private static final int ROWS_FOR_WIDTHS = 1000;

    private InputProfile() {}

    /** Reads the start of an input, and all of the columns that are join keys. */
    public static TableStatistics of(InputTable table, BitSet keys, int workers) {
        Map<Integer, TableStatistics.Values> columns = new HashMap<>();
        double[] widths = widths(table);
        for (int column = 0; column < widths.length; column++) {
            columns.put(column, new TableStatistics.Values(0, 0, 0, widths[column]));
        }
        if (workers >= FEWEST_WORKERS && !keys.isEmpty() && isSmall(table, keys)) {
            List<ValueDigests> parts =
                    table.splits().parallelStream()
                            .flatMap(split -> read(table, split, keys, MOST_ROWS).stream())
                            .toList();
            if (parts.size() == table.splits().size()) {
                keys.stream().forEach(key -> columns.put(key, repeats(parts, key, widths[key])));
            }
        }
        return new TableStatistics(OptionalDouble.of((double) table.rows()), 1, columns, List.of());
    }

    /** Whether the digests of its keys, and a copy to sort, fit a quarter of the heap. */
    private static boolean isSmall(InputTable table, BitSet keys) {
        return table.counted()
                && table.rows() <= MOST_ROWS
                && 2 * digestBytes(table, keys) <= Runtime.getRuntime().maxMemory() / 4.0;
    }

    private static double digestBytes(InputTable table, BitSet keys) {
        return (double) Long.BYTES * table.rows() * keys.cardinality();
    }

    private static double[] widths(InputTable table) {
        BitSet texts = new BitSet();
        for (int column = 0; column < table.columns().size(); column++) {
            ColumnType.Kind kind = table.columns().get(column).type().kind();
            texts.set(column, kind == ColumnType.Kind.STRING || kind == ColumnType.Kind.BYTES);
        }
        double[] widths = new double[table.columns().size()];
        if (!texts.isEmpty() && !table.splits().isEmpty()) {
            Optional<ValueDigests> start =
                    read(table, table.splits().get(0), texts, ROWS_FOR_WIDTHS);
            texts.stream()
                    .forEach(
                            column ->
                                    widths[column] =
                                            start.map(rows -> rows.meanBytes(column))
                                                    .orElse(TableStatistics.TEXT_BYTES));
        }
        return widths;
    }

    /** Empty after a fault: if the job needs those values, it meets the fault and reports it. */
    private static Optional<ValueDigests> read(
            InputTable table, TableSplit split, BitSet columns, int mostRows) {
        ValueDigests digests = new ValueDigests(table.types(), columns, mostRows);
        try {
            split.read(table.types(), digests);
            return Optional.of(digests);
        } catch (IOException | RuntimeException e) {
            return Optional.of(digests).filter(ValueDigests::isFull);
        }
    }

    private static TableStatistics.Values repeats(
            List<ValueDigests> parts, int column, double bytes) {
        return TableStatistics.Values.of(
                parts.stream().flatMapToLong(part -> part.digests(column)), bytes);
    }
}
