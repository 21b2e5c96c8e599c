package io.flinkmpc.values;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.annotation.Internal;

/** Timestamps that are kept as text because they name a zone, and the keys by which they match. */
@Internal
public final class InstantText {
    private static final Pattern MOMENT =
            Pattern.compile(
                    "(?<date>\\d{4}-\\d\\d-\\d\\d)"
                            + "(?:[T ](?<time>\\d\\d:\\d\\d(?::\\d\\d(?:[.,]\\d{1,9})?)?)"
                            + " ?(?<zone>Z|UTC|GMT|(?:UTC|GMT)?(?<offset>[+-]\\d\\d(?::?\\d\\d)?))?"
                            + "(?:\\[[\\w/+-]+])?)?",
                    Pattern.CASE_INSENSITIVE);

    private InstantText() {}

    /** Whether a text is an ISO timestamp with {@code Z}, {@code UTC} or an offset. */
    public static boolean hasZone(String text) {
        Matcher parts = MOMENT.matcher(text);
        return parts.matches() && parts.group("zone") != null && instant(parts).isPresent();
    }

    /**
     * One text for all spellings of an instant. A date or timestamp without a zone is in UTC, and a
     * text that is neither is its own key.
     *
     * @param value a text, a {@code LocalDate}, a {@code LocalDateTime} or an {@code Instant}
     */
    public static String key(Object value) {
        if (value instanceof LocalDate day) {
            return key(day.atStartOfDay());
        }
        if (value instanceof LocalDateTime moment) {
            return key(moment.toInstant(ZoneOffset.UTC));
        }
        if (!(value instanceof String text)) {
            return value.toString();
        }
        Matcher parts = MOMENT.matcher(text);
        return parts.matches() ? instant(parts).map(Instant::toString).orElse(text) : text;
    }

    private static Optional<Instant> instant(Matcher parts) {
        String time = parts.group("time");
        String offset = parts.group("offset");
        try {
            return Optional.of(
                    LocalDate.parse(parts.group("date"))
                            .atTime(
                                    time == null
                                            ? LocalTime.MIDNIGHT
                                            : LocalTime.parse(time.replace(',', '.')))
                            .toInstant(offset == null ? ZoneOffset.UTC : ZoneOffset.of(offset)));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }
}
