package io.flinkmpc.cli.output;

import io.flinkmpc.cli.input.Infinities;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Optional;

/** The one spelling that a value has in a result. */
public final class ValueText {
    private ValueText() {}

    /** Spells a value of any column type. */
    public static String of(Object value) {
        Optional<String> infinite = Infinities.spell(value);
        if (infinite.isPresent()) {
            return infinite.get();
        }
        if (value instanceof BigDecimal decimal) {
            return decimal.toPlainString();
        }
        if (value instanceof LocalDateTime moment) {
            return moment.toLocalDate() + " " + of(moment.toLocalTime());
        }
        if (value instanceof LocalTime time) {
            return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
        }
        if (value instanceof byte[] bytes) {
            return "\\x" + HexFormat.of().formatHex(bytes);
        }
        return value.toString();
    }

    /** Spells a time of day, which may be the day's end. */
    public static String ofTime(long nanoOfDay) {
        return nanoOfDay == Duration.ofDays(1).toNanos()
                ? "24:00:00"
                : of(LocalTime.ofNanoOfDay(nanoOfDay));
    }
}
