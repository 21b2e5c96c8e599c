package io.flinkmpc.cli.script;

import io.flinkmpc.core.query.QueryException;
import java.io.FileNotFoundException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.flink.runtime.client.JobExecutionException;
import org.apache.flink.table.api.SqlParserException;
import org.apache.flink.table.api.TableException;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.catalog.exceptions.CatalogException;
import org.apache.flink.util.SerializedThrowable;

/** Ends a script. Its message names the statement, and its cause says what went wrong. */
public final class StatementFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private static final int DEEPEST = 50;

    StatementFailure(Statement statement, Throwable cause) {
        super("The statement at line " + statement.line() + " failed", mendable(cause));
    }

    /** Makes a {@link QueryException} of Flink's complaints about a statement or its tables. */
    private static Throwable mendable(Throwable thrown) {
        List<Throwable> chain =
                Stream.iterate(thrown, Objects::nonNull, Throwable::getCause)
                        .limit(DEEPEST)
                        .map(StatementFailure::local)
                        .toList();
        Throwable root = chain.get(chain.size() - 1);
        String reason = String.valueOf(root.getMessage()).strip();
        boolean missingJar =
                root instanceof ClassNotFoundException || reason.startsWith("Could not find any");
        if (missingJar && chain.stream().noneMatch(JobExecutionException.class::isInstance)) {
            String what = root instanceof ClassNotFoundException ? "There is no class " : "";
            return new QueryException(
                    what + reason.replace("\n\n", "\n") + "\n--jar adds connectors and functions",
                    thrown);
        } else if (chain.stream().anyMatch(QueryException.class::isInstance)) {
            return thrown;
        } else if (root instanceof FileNotFoundException || root instanceof NoSuchFileException) {
            return new QueryException("Cannot read or write a table: " + reason, thrown);
        } else if (chain.stream().anyMatch(JobExecutionException.class::isInstance)
                || !(isComplaint(thrown) || isComplaint(root))) {
            return thrown;
        }
        // The later lines of the outermost message list a table's options, or every keyword.
        String summary = String.valueOf(thrown.getMessage()).lines().findFirst().orElse("");
        if (thrown instanceof SqlParserException || summary.contains(reason)) {
            return new QueryException(summary, thrown);
        }
        String message = reason.startsWith(summary) ? reason : summary + " " + reason;
        return new QueryException(message.replace("\n\n", "\n"), thrown);
    }

    private static Throwable local(Throwable link) {
        return link instanceof SerializedThrowable remote
                ? remote.deserializeError(StatementFailure.class.getClassLoader())
                : link;
    }

    private static boolean isComplaint(Throwable error) {
        return error instanceof ValidationException
                || error instanceof SqlParserException
                || error instanceof CatalogException
                || error instanceof UnsupportedOperationException
                || error instanceof IllegalArgumentException
                || (error instanceof TableException && error.getCause() == null);
    }
}
