package io.flinkmpc.cli.input;

import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Optional;

/**
 * The dates and timestamps {@code infinity} and {@code -infinity} of PostgreSQL and DuckDB. Flink
 * has none, so they are days so far off that they compare rightly with all others. A sign is 1 or
 * -1 for these, and 0 for any other value.
 */
public final class Infinities {
    /** The last second that microseconds in 64 bits reach. It survives a cast to any precision. */
    private static final long LAST_SECOND = Long.MAX_VALUE / 1_000_000;

    private Infinities() {}

    /** The days since 1970 that stand for an infinite date, as they do in DuckDB's Parquet. */
    public static int epochDay(int sign) {
        return sign * Integer.MAX_VALUE;
    }

    public static LocalDateTime timestamp(int sign) {
        return LocalDateTime.ofEpochSecond(sign * LAST_SECOND, 0, ZoneOffset.UTC);
    }

    public static int signOfDay(long epochDay) {
        return Math.abs(epochDay) >= Integer.MAX_VALUE ? Long.signum(epochDay) : 0;
    }

    /** Takes a stored timestamp in any unit. */
    public static int signOfTicks(long ticks) {
        return ticks == Long.MAX_VALUE || ticks <= -Long.MAX_VALUE ? Long.signum(ticks) : 0;
    }

    /** An infinite date that was cast to a timestamp is still infinite. */
    public static int signOf(LocalDateTime moment) {
        long second = moment.toEpochSecond(ZoneOffset.UTC);
        return Math.abs(second) >= LAST_SECOND ? Long.signum(second) : 0;
    }

    /** The sign of a field of text. */
    public static int signOf(byte[] bytes, int from, int to) {
        if (to == from || bytes[to - 1] != 'y') {
            return 0;
        }
        String word = new String(bytes, from, to - from, StandardCharsets.ISO_8859_1);
        return word.equals(spelling(1)) ? 1 : word.equals(spelling(-1)) ? -1 : 0;
    }

    /** The spelling of a value, if it is an infinite date or timestamp. */
    public static Optional<String> spell(Object value) {
        int sign = 0;
        if (value instanceof LocalDate day) {
            sign = signOfDay(day.toEpochDay());
        } else if (value instanceof LocalDateTime moment) {
            sign = signOf(moment);
        }
        return sign == 0 ? Optional.empty() : Optional.of(spelling(sign));
    }

    private static String spelling(int sign) {
        return sign > 0 ? "infinity" : "-infinity";
    }
}
