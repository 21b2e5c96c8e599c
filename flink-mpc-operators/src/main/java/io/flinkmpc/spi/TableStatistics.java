package io.flinkmpc.spi;

import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * What is believed of a relation before the job. Only speed depends on it.
 *
 * @param rows the rows of the table, before any filter
 * @param kept the fraction of them that is expected to reach the join
 * @param columns by the position of the atoms' terms; those that are known
 * @param uniqueKeys sets of such positions in which no two rows agree
 */
@Internal
public record TableStatistics(
        OptionalDouble rows,
        double kept,
        Map<Integer, Values> columns,
        List<List<Integer>> uniqueKeys) {
    /** The mean length of a text whose table does not say. */
    public static final double TEXT_BYTES = 16;

    public static final TableStatistics NONE =
            new TableStatistics(OptionalDouble.empty(), 1, Map.of(), List.of());

    /**
     * The values of one column. Each figure is 0 where it is unknown.
     *
     * @param typicalDegree the rows that share the value of a random row
     * @param largestDegree the most rows that share a value
     * @param bytes the mean size of a value that is text
     */
    public record Values(
            double distinct, double typicalDegree, double largestDegree, double bytes) {}

    public TableStatistics {
        columns = Map.copyOf(columns);
        uniqueKeys = List.copyOf(uniqueKeys);
    }

    public TableStatistics withRows(double count) {
        return new TableStatistics(OptionalDouble.of(count), kept, columns, uniqueKeys);
    }

    /** After a filter that keeps a fraction of the rows. */
    public TableStatistics filtered(double fraction) {
        return new TableStatistics(rows, kept * fraction, columns, uniqueKeys);
    }

    public TableStatistics withUniqueKey(List<Integer> key) {
        return new TableStatistics(
                rows, kept, columns, Stream.concat(uniqueKeys.stream(), Stream.of(key)).toList());
    }
}
