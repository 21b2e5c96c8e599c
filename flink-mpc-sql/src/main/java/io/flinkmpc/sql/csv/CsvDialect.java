package io.flinkmpc.sql.csv;

import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Optional;
import javax.annotation.Nullable;

/**
 * How the fields of a table are written.
 *
 * @param quote the quote character, or {@link #NO_QUOTE}
 * @param nullLiteral the UTF-8 of the text that stands for NULL, if any does
 * @param options the options of Flink's format that say all this
 */
record CsvDialect(
        byte delimiter, int quote, @Nullable byte[] nullLiteral, Map<String, String> options)
        implements Serializable {
    /** Equals no byte. */
    static final int NO_QUOTE = 256;

    /** Empty unless the delimiter and the quote are different ASCII characters. */
    static Optional<CsvDialect> of(Map<String, String> options) {
        String delimiter = options.getOrDefault("field-delimiter", ",").replace("\\t", "\t");
        String quote = options.getOrDefault("quote-character", "\"");
        if (!isSign(delimiter) || !isSign(quote) || delimiter.equals(quote)) {
            return Optional.empty();
        }
        String nullLiteral = options.get("null-literal");
        return Optional.of(
                new CsvDialect(
                        (byte) delimiter.charAt(0),
                        Boolean.parseBoolean(options.get("disable-quote-character"))
                                ? NO_QUOTE
                                : quote.charAt(0),
                        nullLiteral == null ? null : nullLiteral.getBytes(StandardCharsets.UTF_8),
                        Map.copyOf(options)));
    }

    private static boolean isSign(String text) {
        return text.equals("\t")
                || (text.length() == 1
                        && text.charAt(0) >= ' '
                        && text.charAt(0) <= '~'
                        && !text.equals("\\"));
    }
}
