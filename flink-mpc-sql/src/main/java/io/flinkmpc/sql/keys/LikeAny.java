package io.flinkmpc.sql.keys;

import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.functions.SqlLikeUtils;
import org.apache.flink.table.types.DataType;

/** Whether a text is LIKE one of many patterns, which have no escapes. */
@Internal
public final class LikeAny extends KeyFunction {
    private static final long serialVersionUID = 1L;

    private final String[] patterns;

    @Nullable private transient List<Predicate<String>> tests;

    public LikeAny(List<String> patterns) {
        this.patterns = patterns.toArray(String[]::new);
    }

    @Nullable
    public Boolean eval(@Nullable Object value) {
        if (!(value instanceof String text)) {
            return null;
        }
        if (tests == null) {
            tests = Stream.of(patterns).map(LikeAny::test).toList();
        }
        for (Predicate<String> test : tests) {
            if (test.test(text)) {
                return true;
            }
        }
        return false;
    }

    /** Most texts lack the pattern's longest plain stretch, and need no regular expression. */
    private static Predicate<String> test(String pattern) {
        String longest =
                Stream.of(pattern.split("[%_]", -1))
                        .max(Comparator.comparingInt(String::length))
                        .orElseThrow();
        Pattern whole = Pattern.compile(SqlLikeUtils.sqlToRegexLike(pattern, null));
        return text -> text.contains(longest) && whole.matcher(text).matches();
    }

    @Override
    public String label() {
        return "LIKE_ANY";
    }

    @Override
    public DataType keyType() {
        return DataTypes.BOOLEAN();
    }
}
