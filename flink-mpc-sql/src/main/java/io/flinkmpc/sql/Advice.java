package io.flinkmpc.sql;

import static java.util.Map.entry;

import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The spelling that works, for what the validator refuses of other engines' SQL. */
final class Advice {
    private static final Pattern FOREIGN =
            Pattern.compile(
                    "No match found for function signature (\\w+)\\(|Unknown identifier '(\\w+)'");

    private static final String BY_FORMAT = "with a pattern such as 'yyyy-MM-dd'";
    private static final String BY_RANK = "ROW_NUMBER() OVER (ORDER BY ...) in a subquery";

    /** Functions and types whose nearest kin differ in their arguments or their meaning. */
    private static final Map<String, String> INSTEAD =
            Map.ofEntries(
                    entry("TO_CHAR", "DATE_FORMAT(timestamp, pattern), " + BY_FORMAT),
                    entry("STRFTIME", "DATE_FORMAT(timestamp, pattern), " + BY_FORMAT),
                    entry("STRPTIME", "TO_TIMESTAMP(text, pattern), " + BY_FORMAT),
                    entry("DATE_DIFF", "TIMESTAMPDIFF(DAY, start, end), which counts whole units"),
                    entry("DATEDIFF", "TIMESTAMPDIFF(DAY, start, end), which counts whole units"),
                    entry("AGE", "TIMESTAMPDIFF(YEAR, start, end)"),
                    entry("DATEADD", "TIMESTAMPADD(DAY, amount, timestamp)"),
                    entry("ADD_MONTHS", "TIMESTAMPADD(MONTH, amount, timestamp)"),
                    entry("SPLIT_PART", "SPLIT_INDEX(text, separator, index), which counts from 0"),
                    entry("STRING_SPLIT", "SPLIT(text, separator)"),
                    entry("LIST", "ARRAY_AGG(value)"),
                    entry("COLLECT_LIST", "ARRAY_AGG(value)"),
                    entry("COLLECT_SET", "ARRAY_AGG(DISTINCT value)"),
                    entry("SIZE", "CARDINALITY(array)"),
                    entry("ARRAY_LENGTH", "CARDINALITY(array)"),
                    entry("MEDIAN", BY_RANK),
                    entry("ARG_MAX", BY_RANK),
                    entry("ARG_MIN", BY_RANK),
                    entry("MAX_BY", BY_RANK),
                    entry("MIN_BY", BY_RANK),
                    entry("TIMESTAMPTZ", "TIMESTAMP_LTZ"),
                    entry("UUID", "STRING"),
                    entry("JSONB", "STRING"));

    private Advice() {}

    /** What to add to a fault's message; mostly nothing. */
    static String on(SqlFault fault, String sql) {
        Matcher foreign = FOREIGN.matcher(fault.problem());
        if (foreign.lookingAt()) {
            String name = foreign.group(foreign.group(1) == null ? 2 : 1);
            String instead = INSTEAD.get(name.toUpperCase(Locale.ROOT));
            return instead == null ? "" : "; write " + instead;
        }
        return sql.startsWith("\"", fault.offset()) && fault.problem().startsWith("Column")
                ? fault.unknownName()
                        .map(name -> "; if it is a text, write '" + name + "'")
                        .orElse("")
                : "";
    }
}
