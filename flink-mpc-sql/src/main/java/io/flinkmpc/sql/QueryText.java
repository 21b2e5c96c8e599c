package io.flinkmpc.sql;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.bridge.PlannerBridge;
import io.flinkmpc.sql.bridge.SqlPlaces;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.table.api.SqlParserException;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableException;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;

/**
 * Has Flink parse and validate a text, and turns its complaints into errors that show the place.
 */
final class QueryText {
    private static final Pattern PLACE = Pattern.compile("line (\\d+), column (\\d+)");
    private static final Pattern SPAN =
            Pattern.compile(
                    "(?:From|At) line \\d+, column \\d+(?: to line \\d+, column \\d+)?: (.*)",
                    Pattern.DOTALL);
    private static final Pattern UNEXPECTED = Pattern.compile("Encountered \"(.*)\" at line");
    private static final Pattern KEYWORD = Pattern.compile("near the keyword '(\\w+)'");
    private static final Pattern OTHER_CASE =
            Pattern.compile("^\\w+ '(.*?)' not found.*; did you mean '(.*)'\\?$", Pattern.DOTALL);

    private QueryText() {}

    static Table resolve(
            StreamTableEnvironment tables, PlannerBridge bridge, String sql, boolean ignoreCase) {
        if (sql.isBlank()) {
            throw new QueryException("The query is empty");
        }
        String text = sql;
        Set<String> tried = new HashSet<>();
        while (true) {
            try {
                if (ignoreCase && tried.isEmpty()) {
                    text = bridge.respell(sql);
                }
                return tables.sqlQuery(text);
            } catch (SqlParserException
                    | ValidationException
                    | TableException
                    | IllegalArgumentException e) {
                Fault fault = Fault.of(e, text);
                tried.add(text);
                text = ignoreCase ? fault.mend(text) : text;
                if (tried.contains(text)) {
                    throw fault.toException(sql, e);
                }
            }
        }
    }

    /** What is wrong, and at which offset; -1 if Flink does not say. */
    private record Fault(String problem, int offset) {
        static Fault of(RuntimeException error, String text) {
            String message = String.valueOf(error.getMessage());
            Matcher place = PLACE.matcher(message);
            int offset =
                    place.find()
                            ? SqlPlaces.offset(
                                    text,
                                    Integer.parseInt(place.group(1)),
                                    Integer.parseInt(place.group(2)))
                            : -1;
            Matcher span = SPAN.matcher(message);
            if (error instanceof SqlParserException) {
                return syntax(message, offset, text);
            }
            return new Fault(span.find() ? span.group(1) : withCauses(error), offset);
        }

        private static Fault syntax(String message, int offset, String text) {
            Matcher unexpected = UNEXPECTED.matcher(message);
            Matcher keyword = KEYWORD.matcher(message);
            if (keyword.find()) {
                return new Fault(
                        "Syntax error at the keyword %s; as a name it needs backticks"
                                .formatted(keyword.group(1)),
                        offset);
            }
            if (!unexpected.find()) {
                String first = message.lines().findFirst().orElse("");
                return new Fault(first.replace("SQL parse failed. ", "Syntax error: "), offset);
            }
            return unexpected.group(1).equals("<EOF>")
                    ? new Fault("Syntax error: the query ends too soon", text.length())
                    : new Fault("Syntax error at \"" + unexpected.group(1) + "\"", offset);
        }

        private static String withCauses(Throwable error) {
            String message = String.valueOf(error.getMessage());
            Throwable cause = error.getCause();
            return cause == null || message.contains(String.valueOf(cause.getMessage()))
                    ? message
                    : message + " " + withCauses(cause);
        }

        /** The text with the one spelling that the validator proposes, else the same text. */
        String mend(String text) {
            Matcher proposal = OTHER_CASE.matcher(problem);
            if (offset < 0 || !proposal.matches()) {
                return text;
            }
            String written = proposal.group(1);
            int at = text.indexOf(written, offset);
            return at < 0 ? text : SqlPlaces.respell(text, at, written, proposal.group(2));
        }

        QueryException toException(String sql, RuntimeException cause) {
            if (offset < 0) {
                return new QueryException(problem, cause);
            }
            QueryException located = QueryException.at(sql, offset, problem);
            located.initCause(cause);
            return located;
        }
    }
}
