package io.flinkmpc.sql;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.bridge.SqlPlaces;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.table.api.SqlParserException;
import org.apache.flink.util.ExceptionUtils;

/**
 * A complaint of Flink's parser or validator, in few words.
 *
 * @param offset its place in the text, or -1 if Flink names none
 */
record SqlFault(String problem, int offset, RuntimeException cause) {
    private static final Pattern PLACE = Pattern.compile("line (\\d+), column (\\d+)");
    private static final Pattern SPAN =
            Pattern.compile(
                    "(?:From|At) line \\d+, column \\d+(?: to line \\d+, column \\d+)?: (.*)",
                    Pattern.DOTALL);
    private static final Pattern UNEXPECTED = Pattern.compile("Encountered \"(.*)\" at line");
    private static final Pattern KEYWORD = Pattern.compile("near the keyword '(\\w+)'");
    private static final Pattern UNKNOWN_NAME =
            Pattern.compile("(?:\\w+ '(.*?)' not found|Unknown \\w+ '(.*)')", Pattern.DOTALL);
    private static final Pattern PROPOSAL = Pattern.compile("did you mean '(.*)'\\?$");

    static SqlFault of(RuntimeException error, String text) {
        if (ExceptionUtils.findThrowable(error, StackOverflowError.class).isPresent()) {
            return new SqlFault("The query is nested too deeply", -1, error);
        }
        String message = String.valueOf(error.getMessage());
        Matcher place = PLACE.matcher(message);
        int offset =
                place.find()
                        ? SqlPlaces.offset(
                                text,
                                Integer.parseInt(place.group(1)),
                                Integer.parseInt(place.group(2)))
                        : -1;
        if (error instanceof SqlParserException) {
            return message.contains("Encountered \"<EOF>\"")
                    ? new SqlFault("Syntax error: the query ends too soon", text.length(), error)
                    : new SqlFault(syntax(message), offset, error);
        }
        Matcher span = SPAN.matcher(message);
        return new SqlFault(span.find() ? span.group(1) : withCauses(error), offset, error);
    }

    /** The name that was not found, if that is the fault. */
    Optional<String> unknownName() {
        Matcher unknown = UNKNOWN_NAME.matcher(problem);
        return offset >= 0 && unknown.lookingAt()
                ? Optional.of(
                        Objects.requireNonNullElseGet(unknown.group(1), () -> unknown.group(2)))
                : Optional.empty();
    }

    /** Whether a name cannot stand there as a column. */
    boolean refusesColumn() {
        return unknownName().isPresent()
                || problem.endsWith("is not being grouped")
                || problem.endsWith("is ambiguous");
    }

    /** The spellings that the validator proposes for it. */
    List<String> proposals() {
        Matcher proposal = PROPOSAL.matcher(problem);
        return proposal.find() ? List.of(proposal.group(1).split("', '", -1)) : List.of();
    }

    QueryException toException(String sql) {
        if (offset < 0) {
            return new QueryException(problem, cause);
        }
        QueryException located = QueryException.at(sql, offset, problem + Advice.on(this, sql));
        located.initCause(cause);
        return located;
    }

    private static String syntax(String message) {
        Matcher keyword = KEYWORD.matcher(message);
        if (keyword.find()) {
            return "Syntax error near the keyword %s; if it is a name, put it in backticks"
                    .formatted(keyword.group(1));
        }
        Matcher unexpected = UNEXPECTED.matcher(message);
        return unexpected.find()
                ? "Syntax error at \"" + unexpected.group(1) + "\""
                : message.lines()
                        .findFirst()
                        .orElse("")
                        .replace("SQL parse failed.", "Syntax error:");
    }

    private static String withCauses(Throwable error) {
        String message = String.valueOf(error.getMessage());
        Throwable cause = error.getCause();
        return cause == null || message.contains(String.valueOf(cause.getMessage()))
                ? message
                : message + " " + withCauses(cause);
    }
}
