package io.flinkmpc.cli.input;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeParseException;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/** Types the values in {@code key=value} folders, which programs write in ISO spellings. */
public final class PartitionValues {
    private static final Pattern PLAIN_NUMBER = Pattern.compile("(?!-0$)-?(0|[1-9]\\d*)(\\.\\d+)?");

    private PartitionValues() {}

    /** The column of a key's values: of the declared type, or the first that changes none. */
    static TableColumn column(String key, List<String> values, @Nullable ColumnType declared) {
        List<String> filled = values.stream().filter(value -> !value.isEmpty()).toList();
        IntSummaryStatistics places =
                filled.stream().mapToInt(PartitionValues::places).summaryStatistics();
        ColumnType type = declared == null ? infer(filled, places.getMax()) : declared;
        for (String value : filled) {
            if (parse(value, type).isEmpty()) {
                throw new QueryException("The folder " + key + "=" + value + " holds no " + type);
            }
        }
        int shown = 0;
        if (!filled.isEmpty() && !type.equals(ColumnType.STRING)) {
            shown = type.isNumeric() ? places.getMin() : places.getMax();
        }
        return new TableColumn(
                key, type, declared == null && values.isEmpty(), shown, declared != null);
    }

    /** Two of some distinct numerals that are the same number. */
    static Optional<List<String>> twoSpellings(List<String> numerals) {
        Map<BigDecimal, String> seen = new TreeMap<>();
        for (String numeral : numerals.stream().filter(one -> !one.isEmpty()).sorted().toList()) {
            String other = seen.put(new BigDecimal(numeral), numeral);
            if (other != null) {
                return Optional.of(List.of(other, numeral));
            }
        }
        return Optional.empty();
    }

    private static ColumnType infer(List<String> values, int places) {
        if (values.isEmpty()) {
            return ColumnType.STRING;
        }
        if (values.stream().allMatch(PLAIN_NUMBER.asMatchPredicate())) {
            if (places == 0 && allAre(values, ColumnType.BIGINT)) {
                return ColumnType.BIGINT;
            }
            int whole =
                    values.stream()
                            .map(BigDecimal::new)
                            .mapToInt(number -> Math.max(1, number.precision() - number.scale()))
                            .max()
                            .orElseThrow();
            return whole + places <= DeclaredTypes.MAX_PRECISION
                    ? ColumnType.decimal(whole + places, places)
                    : ColumnType.STRING;
        }
        return List.of(ColumnType.BOOLEAN, ColumnType.DATE, ColumnType.TIMESTAMP).stream()
                .filter(type -> allAre(values, type))
                .findFirst()
                .orElse(ColumnType.STRING);
    }

    private static boolean allAre(List<String> values, ColumnType type) {
        return values.stream().allMatch(value -> parse(value, type).isPresent());
    }

    private static int places(String value) {
        return value.contains(".") ? value.length() - value.lastIndexOf('.') - 1 : 0;
    }

    /** A value as an object of a type; nothing for NULL and for a value of another type. */
    public static Optional<Object> parse(@Nullable String value, ColumnType type) {
        try {
            return value == null ? Optional.empty() : Optional.ofNullable(convert(value, type));
        } catch (NumberFormatException | ArithmeticException | DateTimeParseException e) {
            return Optional.empty();
        }
    }

    @Nullable
    private static Object convert(String value, ColumnType type) {
        return switch (type.kind()) {
            case STRING -> value;
            case BIGINT -> Long.valueOf(value);
            case DOUBLE -> Double.valueOf(value);
            case FLOAT -> Float.valueOf(value);
            case DECIMAL -> {
                BigDecimal number = new BigDecimal(value).setScale(type.scale());
                yield number.precision() <= type.precision() ? number : null;
            }
            case BOOLEAN -> value.matches("(?i)true|false") ? Boolean.valueOf(value) : null;
            case DATE -> LocalDate.parse(value);
            case TIME -> LocalTime.parse(value);
            case TIMESTAMP ->
                    value.contains(":")
                            ? LocalDateTime.parse(value.replace(' ', 'T'))
                            : LocalDate.parse(value).atStartOfDay();
            default -> null;
        };
    }
}
