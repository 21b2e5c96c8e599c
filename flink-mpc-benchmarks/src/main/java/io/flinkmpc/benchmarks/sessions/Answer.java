package io.flinkmpc.benchmarks.sessions;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.zip.CRC32C;
import javax.annotation.Nullable;

/**
 * A query's result in a form that is equal across engines: the order of rows, the Java types of
 * numbers and their trailing zeros do not count.
 *
 * @param first the least row as text, to show in a message
 */
public record Answer(long rows, long checksum, String first) implements Serializable {

    /** Summarises a result. */
    public static Answer of(List<Object[]> rows) {
        List<String> lines = rows.stream().map(Answer::line).sorted().toList();
        CRC32C checksum = new CRC32C();
        lines.forEach(line -> checksum.update((line + "\n").getBytes(UTF_8)));
        return new Answer(lines.size(), checksum.getValue(), lines.isEmpty() ? "" : lines.get(0));
    }

    private static String line(Object[] row) {
        return Arrays.stream(row)
                .map(Answer::text)
                .collect(Collectors.joining(StoredTable.DELIMITER));
    }

    private static String text(@Nullable Object value) {
        return value instanceof Number
                ? new BigDecimal(value.toString()).stripTrailingZeros().toPlainString()
                : String.valueOf(value);
    }
}
