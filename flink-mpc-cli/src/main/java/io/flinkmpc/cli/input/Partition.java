package io.flinkmpc.cli.input;

import io.flinkmpc.core.query.QueryException;
import java.io.Serializable;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/**
 * What the {@code key=value} folders above a file say of all its rows.
 *
 * @param values by key, from the outermost folder on; null for NULL
 */
public record Partition(Map<String, String> values) implements Serializable {
    private static final long serialVersionUID = 1L;

    private static final Pattern ESCAPES = Pattern.compile("(?:%\\p{XDigit}{2})++");

    /** What Hive and Spark, Flink, and DuckDB write for NULL. */
    private static final Set<String> NULLS =
            Set.of("__HIVE_DEFAULT_PARTITION__", "__DEFAULT_PARTITION__", "NULL");

    static Partition of(List<String> folders) {
        Map<String, String> values = new LinkedHashMap<>();
        for (String folder : folders) {
            int equals = folder.indexOf('=');
            if (equals > 0) {
                String key = unescape(folder.substring(0, equals));
                String value = folder.substring(equals + 1);
                if (values.keySet().stream().anyMatch(key::equalsIgnoreCase)) {
                    throw new QueryException(
                            "The folders " + String.join("/", folders) + " give " + key + " twice");
                }
                values.put(key, NULLS.contains(value) ? null : unescape(value));
            }
        }
        return new Partition(values);
    }

    /** Unlike a URL, a folder's name keeps {@code +}, and a {@code %} that escapes nothing. */
    private static String unescape(String name) {
        return ESCAPES.matcher(name)
                .replaceAll(
                        run ->
                                Matcher.quoteReplacement(
                                        URLDecoder.decode(run.group(), StandardCharsets.UTF_8)));
    }

    /**
     * The value of a key in any case, as it is spelled; null for NULL and where no folder gives
     * one.
     */
    @Nullable
    public String get(String key) {
        return values.keySet().stream()
                .filter(key::equalsIgnoreCase)
                .findFirst()
                .map(values::get)
                .orElse(null);
    }

    boolean has(String key) {
        return values.keySet().stream().anyMatch(key::equalsIgnoreCase);
    }
}
