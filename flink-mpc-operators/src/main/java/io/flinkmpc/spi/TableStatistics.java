package io.flinkmpc.spi;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * What is estimated of a relation before the job. Only speed depends on it.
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
            double distinct, double typicalDegree, double largestDegree, double bytes) {

        /**
         * Counts a column that has been read through.
         *
         * @param digests a word for each value that is not NULL, equal for equal values
         */
        public static Values of(LongStream digests, double bytes) {
            long[] sorted = digests.toArray();
            Arrays.parallelSort(sorted);
            double distinct = 0;
            double squares = 0;
            double largest = 1;
            for (int start = 0, end = 0; start < sorted.length; start = end) {
                while (end < sorted.length && sorted[end] == sorted[start]) {
                    end++;
                }
                double degree = end - start;
                distinct++;
                squares += degree * degree;
                largest = Math.max(largest, degree);
            }
            return new Values(
                    distinct, Math.max(1, squares / Math.max(1, sorted.length)), largest, bytes);
        }
    }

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
