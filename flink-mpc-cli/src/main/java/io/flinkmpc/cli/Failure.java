package io.flinkmpc.cli;

import io.flinkmpc.cli.output.StandardOutput;
import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.flink.util.SerializedThrowable;

/**
 * What the user is told of an exception: its cause, without Flink's wrappers.
 *
 * @param status the exit status
 * @param message empty if there is nothing to tell
 */
record Failure(int status, String message) {
    static final int WRONG_CALL = 2;
    static final int OTHER = 1;
    private static final int DEEPEST = 50;

    static Failure of(Throwable thrown) {
        List<Throwable> chain = chain(thrown);
        if (first(chain, StandardOutput.ReaderGone.class).isPresent()) {
            return new Failure(0, "");
        }
        Optional<Throwable> mendable =
                first(chain, QueryException.class)
                        .or(() -> first(chain, ArithmeticException.class))
                        .or(() -> chain.stream().filter(Failure::isInvalidSql).findFirst());
        if (mendable.isPresent()) {
            return new Failure(WRONG_CALL, text(mendable.get()));
        }
        if (first(chain, StackOverflowError.class).isPresent()) {
            return new Failure(WRONG_CALL, "The query is nested too deeply");
        }
        if (chain.stream().anyMatch(link -> text(link).contains("grows beyond 64 KB"))) {
            return new Failure(
                    WRONG_CALL,
                    "The query is too long for the code that Flink generates. Put a long list of"
                            + " values or patterns in a table, and join with it");
        }
        Throwable root = chain.get(chain.size() - 1);
        if (first(chain, OutOfMemoryError.class).isPresent()) {
            return new Failure(
                    OTHER,
                    "Out of memory (" + text(root) + "). Raise the heap, as in JAVA_OPTS=-Xmx4g");
        }
        return new Failure(OTHER, describe(chain, root));
    }

    /** Flink finds some wrong types only as it generates code. A rule's run has no such classes. */
    private static boolean isInvalidSql(Throwable error) {
        return error.getClass().getName().equals("org.apache.flink.table.api.ValidationException");
    }

    /** The outermost I/O error that quotes the root also says what was being done. */
    private static String describe(List<Throwable> chain, Throwable root) {
        String message =
                chain.stream()
                        .filter(link -> link instanceof IOException)
                        .map(Failure::text)
                        .filter(text -> text.startsWith("Cannot ") || text.contains(text(root)))
                        .findFirst()
                        .orElseGet(() -> text(root));
        if (message.contains("No space left on device") && !namesItsFile(message)) {
            return isFromOutput(root)
                    ? "The disk of an output is full (" + message + ")"
                    : "The temporary folder is full (" + message + "). --temp-dir names another";
        }
        return root instanceof IOException ? message : message + " (--verbose shows where)";
    }

    private static boolean namesItsFile(String message) {
        return message.startsWith("Cannot write") || message.startsWith("Cannot commit");
    }

    /** A script's sinks write through Flink's file systems, and nothing that spills does. */
    private static boolean isFromOutput(Throwable error) {
        return Arrays.stream(error.getStackTrace())
                .anyMatch(frame -> frame.getClassName().startsWith("org.apache.flink.core.fs."));
    }

    private static List<Throwable> chain(Throwable thrown) {
        List<Throwable> chain = new ArrayList<>();
        for (Throwable link = thrown;
                link != null && chain.size() < DEEPEST;
                link = link.getCause()) {
            if (link instanceof SerializedThrowable remote) {
                link = remote.deserializeError(Failure.class.getClassLoader());
            }
            chain.add(link);
        }
        return chain;
    }

    private static Optional<Throwable> first(List<Throwable> chain, Class<?> type) {
        return chain.stream().filter(type::isInstance).findFirst();
    }

    private static String text(Throwable error) {
        return error.getMessage() == null ? error.toString() : error.getMessage();
    }
}
