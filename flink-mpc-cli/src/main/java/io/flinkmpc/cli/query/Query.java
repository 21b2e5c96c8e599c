package io.flinkmpc.cli.query;

import io.flinkmpc.Algorithm;
import io.flinkmpc.LoadReport;
import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.output.Results;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** A rule or SQL. */
public interface Query {
    /** The most bytes of a query's file. */
    int MAX_FILE_SIZE = 4_000_000;

    /**
     * How a query is run.
     *
     * @param workers p
     * @param strict whether a join that SQL leaves to Flink is an error
     */
    record Settings(int workers, Algorithm algorithm, boolean strict) {}

    /**
     * A query that has been added to a job.
     *
     * @param report reads the finished job's load report, unless Flink alone ran the query
     * @param listed the joins whose rows are all listed
     */
    record Planned(
            Results<?> results,
            Function<JobExecutionResult, Optional<LoadReport>> report,
            List<ListedJoin> listed) {}

    /** The query as it was written. */
    String text();

    /** Inspects the inputs and adds the query to a job. */
    Planned plan(StreamExecutionEnvironment environment, Inputs inputs, Settings settings)
            throws IOException;

    /** Says how the query would run. */
    String explain(StreamExecutionEnvironment environment, Inputs inputs, Settings settings)
            throws IOException;

    /** Takes a query from the command line: its text, or {@code @} and the name of its file. */
    static Query of(String argument) {
        return parse(textOf(argument));
    }

    /** The text of such an argument. */
    static String textOf(String argument) {
        return argument.startsWith("@") ? read(argument.substring(1)) : argument;
    }

    /** The rule or the SQL in a text. */
    static Query parse(String text) {
        return SqlWords.isSql(text) ? new SqlQuery(text) : new RuleQuery(text, Rule.parse(text));
    }

    private static String read(String file) {
        byte[] bytes;
        try (InputStream stream = new DataFile(DataFile.locate(file), 0).open(0)) {
            bytes = stream.readNBytes(MAX_FILE_SIZE + 1);
        } catch (IOException e) {
            throw new QueryException("Cannot read the query: " + e.getMessage(), e);
        }
        if (bytes.length > MAX_FILE_SIZE) {
            throw new QueryException(file + " passes the limit of " + MAX_FILE_SIZE + " bytes");
        }
        boolean utf16 = bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE;
        String text = new String(bytes, utf16 ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8);
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }
}
