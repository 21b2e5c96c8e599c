package io.flinkmpc.sql;

import io.flinkmpc.Explanation;
import io.flinkmpc.LoadReport;
import io.flinkmpc.sql.bridge.SplitQuery;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.table.api.Table;

/** A planned query: its rows and plan before the job runs, and its load report afterwards. */
public final class MpcSqlResult {
    private final SplitQuery split;

    MpcSqlResult(SplitQuery split) {
        this.split = split;
    }

    /** The result, with the column names and types that Flink SQL gives the query. */
    public Table table() {
        return split.table();
    }

    /** The joins that flink-mpc runs, inner ones first. Empty if Flink runs the whole query. */
    public List<Explanation> joins() {
        return split.joins().stream().map(SplitQuery.Part::explain).toList();
    }

    /** Whether flink-mpc runs any part of the query, so that there will be a load report. */
    public boolean hasJoins() {
        return !split.joins().isEmpty();
    }

    /** The joins that Flink runs, each with the reason. */
    public List<String> leftToFlink() {
        return split.leftToFlink();
    }

    /** The joins that flink-mpc runs, with all that is known of them. */
    @Internal
    public List<SplitQuery.Part> parts() {
        return split.joins();
    }

    /** Says which part of the query runs where, and why. */
    public String explain() {
        StringBuilder text = new StringBuilder();
        for (int number = 1; number <= split.joins().size(); number++) {
            SplitQuery.Part part = split.joins().get(number - 1);
            text.append("Join ").append(number).append('\n');
            section(text, 2, "Below, in Flink", part.below());
            section(text, 2, "In flink-mpc", part.explain().toString().lines().toList());
            section(text, 2, "Above, in Flink", part.above());
        }
        section(text, 0, "The result", split.order());
        section(text, 0, "Joins left to Flink", split.leftToFlink());
        if (!hasJoins()) {
            text.append("Flink runs the whole query")
                    .append(split.leftToFlink().isEmpty() ? ": it has no join.\n" : ".\n");
        }
        return text.toString();
    }

    /**
     * Reads the load report of flink-mpc's joins from a finished job.
     *
     * @throws IllegalStateException if there is no such join
     * @throws IllegalArgumentException if the job ran none of them
     */
    public LoadReport report(JobExecutionResult job) {
        return report(job.getAllAccumulatorResults(), job.getNetRuntime());
    }

    /** Reads the load report from a finished job's accumulators, such as a job client returns. */
    public LoadReport report(Map<String, Object> accumulators, long jobMillis) {
        if (!hasJoins()) {
            throw new IllegalStateException("There is no load report: Flink runs the whole query");
        }
        List<LoadReport> reports = new ArrayList<>();
        // Flink drops a part whose rows cannot matter, so not every part has a report.
        split.joins().forEach(part -> reports.addAll(part.runs().reports(accumulators, jobMillis)));
        if (reports.isEmpty()) {
            throw new IllegalArgumentException(
                    "This job has not computed the query's joins. Pass the result of a job that reads its table, once that is done");
        }
        return LoadReport.merge(reports);
    }

    private static void section(StringBuilder text, int indent, String title, List<String> lines) {
        if (!lines.isEmpty()) {
            text.append((title + ":").indent(indent));
            lines.forEach(line -> text.append(line.indent(indent + 2)));
        }
    }
}
