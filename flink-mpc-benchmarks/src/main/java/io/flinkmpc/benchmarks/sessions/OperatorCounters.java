package io.flinkmpc.benchmarks.sessions;

import java.util.Properties;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Metric;
import org.apache.flink.metrics.MetricConfig;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.reporter.MetricReporter;
import org.apache.flink.metrics.reporter.MetricReporterFactory;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.executiongraph.AccessExecutionJobVertex;
import org.apache.flink.runtime.executiongraph.AccessExecutionVertex;
import org.apache.flink.runtime.executiongraph.IOMetrics;

/**
 * A metric reporter that keeps each join operator's {@code numRecordsOut}.
 *
 * <p>A task's own metrics would not do: the last join is chained to the aggregate that consumes its
 * rows, so the task sends one record however many the join produced.
 */
public final class OperatorCounters implements MetricReporterFactory, MetricReporter {
    private record JoinOutput(String operator, Counter rows) {}

    /** Static because Flink makes the reporter; a measured process has one cluster. */
    private static final Queue<JoinOutput> JOINS = new ConcurrentLinkedQueue<>();

    static void enable(Configuration configuration) {
        configuration.setString(
                "metrics.reporter.operators.factory.class", OperatorCounters.class.getName());
    }

    static void clear() {
        JOINS.clear();
    }

    /** Reads a finished job's metrics. */
    static TaskLoad taskLoad(AccessExecutionGraph job) {
        int tasks = 0;
        long mostReceived = 0;
        long sumOfMostReceived = 0;
        long bytes = 0;
        for (AccessExecutionJobVertex vertex : job.getVerticesTopologically()) {
            tasks = Math.max(tasks, vertex.getParallelism());
            long mostInStage = 0;
            for (AccessExecutionVertex task : vertex.getTaskVertices()) {
                IOMetrics metrics = task.getCurrentExecutionAttempt().getIOMetrics();
                // A source's input is its file, not an exchange.
                if (!vertex.getName().startsWith("Source")) {
                    mostInStage = Math.max(mostInStage, metrics.getNumRecordsIn());
                    bytes += metrics.getNumBytesIn();
                }
            }
            mostReceived = Math.max(mostReceived, mostInStage);
            sumOfMostReceived += mostInStage;
        }
        return new TaskLoad(
                JOINS.stream()
                        .map(join -> join.operator.replaceAll("\\W.*", ""))
                        .distinct()
                        .sorted()
                        .collect(Collectors.joining(", ")),
                tasks,
                mostReceived,
                sumOfMostReceived,
                JOINS.stream().mapToLong(join -> join.rows.getCount()).max().orElseThrow(),
                bytes);
    }

    @Override
    public MetricReporter createMetricReporter(Properties properties) {
        return this;
    }

    @Override
    public void notifyOfAddedMetric(Metric metric, String name, MetricGroup group) {
        String operator = group.getAllVariables().getOrDefault("<operator_name>", "");
        if (name.equals("numRecordsOut")
                && operator.contains("Join")
                && metric instanceof Counter counter) {
            JOINS.add(new JoinOutput(operator, counter));
        }
    }

    @Override
    public void notifyOfRemovedMetric(Metric metric, String name, MetricGroup group) {}

    @Override
    public void open(MetricConfig configuration) {}

    @Override
    public void close() {}
}
