package io.flinkmpc.benchmarks.sessions;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import javax.annotation.Nullable;

/**
 * A query's result in a form that compares across engines: the order of rows, the Java types of
 * numbers and their trailing zeros do not count.
 *
 * @param checksum of all but the quotients
 * @param first the least row as text, to show in a message
 * @param quotients the values that each engine rounds in its own way, in the order of the rows
 */
public record Answer(long rows, long checksum, String first, List<Double> quotients)
        implements Serializable {
    /** Flink and Spark divide decimals to six places, and DuckDB in doubles. */
    private static final double TOLERANCE = 1e-6;

    private record Line(String exact, List<Double> quotients) {
        double[] numbers() {
            return quotients.stream().mapToDouble(Double::doubleValue).toArray();
        }
    }

    public Answer {
        // An answer that is kept without the field has no quotients.
        quotients = quotients == null ? List.of() : List.copyOf(quotients);
    }

    /** Summarises a result, of which the columns at some positions hold quotients. */
    public static Answer of(List<Object[]> rows, Set<Integer> quotientColumns) {
        List<Line> lines =
                rows.stream()
                        .map(row -> line(row, quotientColumns))
                        .sorted(
                                Comparator.comparing(Line::exact)
                                        .thenComparing(Line::numbers, Arrays::compare))
                        .toList();
        CRC32C checksum = new CRC32C();
        lines.forEach(line -> checksum.update((line.exact + "\n").getBytes(UTF_8)));
        return new Answer(
                lines.size(),
                checksum.getValue(),
                lines.isEmpty() ? "" : lines.get(0).exact,
                lines.stream().flatMap(line -> line.quotients.stream()).toList());
    }

    /** Whether the answers are equal but for the rounding of quotients. */
    public boolean matches(Answer other) {
        return rows == other.rows
                && checksum == other.checksum
                && first.equals(other.first)
                && quotients.size() == other.quotients.size()
                && IntStream.range(0, quotients.size())
                        .allMatch(at -> isNear(quotients.get(at), other.quotients.get(at)));
    }

    private static boolean isNear(double one, double other) {
        return Math.abs(one - other) <= Math.max(TOLERANCE, 1e-12 * Math.abs(one));
    }

    private static Line line(Object[] row, Set<Integer> quotientColumns) {
        StringJoiner exact = new StringJoiner(StoredTable.DELIMITER);
        List<Double> quotients = new ArrayList<>();
        for (int column = 0; column < row.length; column++) {
            if (quotientColumns.contains(column) && row[column] instanceof Number number) {
                exact.add("~");
                quotients.add(number.doubleValue());
            } else {
                exact.add(text(row[column]));
            }
        }
        return new Line(exact.toString(), quotients);
    }

    private static String text(@Nullable Object value) {
        return value instanceof Number
                ? new BigDecimal(value.toString()).stripTrailingZeros().toPlainString()
                : String.valueOf(value);
    }
}
