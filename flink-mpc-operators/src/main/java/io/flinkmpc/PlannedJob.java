package io.flinkmpc;

import io.flinkmpc.binding.BoundProgram;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.planner.logical.JobTraits;
import io.flinkmpc.runtime.Deployment;
import io.flinkmpc.runtime.HeapBudget;
import io.flinkmpc.runtime.PageWriter;
import io.flinkmpc.runtime.StreamRounds;
import io.flinkmpc.runtime.Tally;
import io.flinkmpc.runtime.TallyAccumulator;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.streaming.api.datastream.DataStream;

/** A join or primitive that is ready to be added to a job, and that can read its own report. */
@Internal
public final class PlannedJob {
    private final BoundProgram bound;
    private final Deployment deployment;
    private final @Nullable Rule rule;
    private final String algorithm;
    private final boolean elastic;
    private final boolean reportsKeyValues;

    /** Takes the rule whose class and bounds the report gives; a primitive has none. */
    PlannedJob(
            String name,
            BoundProgram bound,
            @Nullable Rule rule,
            String algorithm,
            JobTraits job,
            ReadableConfig options) {
        long heapBudget =
                options.getOptional(MpcOptions.HEAP_BUDGET)
                        .map(MemorySize::getBytes)
                        .orElse(HeapBudget.AUTOMATIC);
        this.bound = bound;
        Deployment skipping =
                Deployment.of(
                        name,
                        bound.program(),
                        bound.inputsOfScan(),
                        input -> job.scanOf(input).map(JobTraits.Scan::outputs).orElse(2),
                        heapBudget);
        this.deployment = JobInspector.skipsRounds(options) ? skipping : skipping.asChain();
        this.elastic = options.get(MpcOptions.ELASTIC_ROUNDS);
        this.reportsKeyValues = options.get(MpcOptions.REPORT_KEY_VALUES);
        this.rule = rule;
        this.algorithm = algorithm;
    }

    static int checkWorkers(int workers) {
        if (workers < 1 || workers > Transformation.UPPER_BOUND_MAX_PARALLELISM) {
            throw new QueryException(
                    "The parallelism must be from 1 to %s, not %s"
                            .formatted(Transformation.UPPER_BOUND_MAX_PARALLELISM, workers));
        }
        return workers;
    }

    public BoundProgram bound() {
        return bound;
    }

    public Deployment deployment() {
        return deployment;
    }

    <T> MpcResult<T> attach(List<StreamInput<?>> inputs, PageWriter<T> writer) {
        return attach(inputs, writer, StreamRounds.Narrowing.ALL_BUT_THE_LAST);
    }

    <T> MpcResult<T> attach(
            List<StreamInput<?>> inputs, PageWriter<T> writer, StreamRounds.Narrowing narrowing) {
        List<StreamRounds.Source<?>> sources = new ArrayList<>();
        inputs.forEach(input -> sources.add(input.source(bound)));
        DataStream<T> rows =
                StreamRounds.attach(
                        deployment,
                        sources,
                        writer,
                        elastic ? narrowing : StreamRounds.Narrowing.NONE);
        return new MpcResult<>(rows, bound.columns(), this);
    }

    /** Steps count a join before its conditions, and a grouping does not list what they count. */
    double countedRows(Map<String, Object> accumulators) {
        Tally tally = TallyAccumulator.total(deployment.accumulator(), accumulators);
        boolean listsAll = rule != null && rule.isNaturalJoin() && !rule.isGrouped();
        return Math.max(listsAll ? tally.foreseen() : 0, (double) tally.emitted());
    }

    /** Reads the report from the accumulators of a finished job. */
    public LoadReport report(Map<String, Object> accumulators, long jobMillis) {
        return new ReportReader(bound, deployment, rule, algorithm, accumulators)
                .read(jobMillis, reportsKeyValues);
    }
}
