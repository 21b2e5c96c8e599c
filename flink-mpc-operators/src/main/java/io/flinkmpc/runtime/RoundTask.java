package io.flinkmpc.runtime;

import io.flinkmpc.pages.PageSink;
import io.flinkmpc.rounds.Block;
import io.flinkmpc.rounds.RoundWork;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.util.Collector;

/** One worker's round, whichever Flink API runs it. Its counts are metrics in the group "mpc". */
@Internal
public final class RoundTask {
    private final Deployment deployment;
    private final int round;
    private final TaskContext task;
    private final RuntimeContext context;
    private final SpillingWorkspace workspace;
    private final PageSink results;
    private final RoundWork work;
    private long bytes;

    /** The caller closes the workspace. */
    public <T> RoundTask(
            Deployment deployment,
            int round,
            TaskContext task,
            RuntimeContext context,
            SpillingWorkspace workspace,
            RoundOutput<T> output,
            Collector<T> out) {
        Routing.requireWorkers(
                deployment.workers(), context.getTaskInfo().getNumberOfParallelSubtasks());
        this.deployment = deployment;
        this.round = round;
        this.task = task;
        this.context = context;
        this.workspace = workspace;
        this.results = output.results(task, out);
        this.work =
                deployment
                        .program()
                        .plan()
                        .open(round, task.index(), workspace, output.exchange(out), results);
        MetricGroup metrics = context.getMetricGroup().addGroup("mpc");
        metrics.gauge("load", (Gauge<Long>) work::received);
        metrics.gauge("loadBytes", (Gauge<Long>) () -> bytes);
        metrics.gauge("emitted", (Gauge<Long>) work::emitted);
        metrics.gauge("spilledBytes", (Gauge<Long>) workspace::spilledBytes);
    }

    public void accept(Block block) {
        bytes += BlockSerializer.sizeOf(block);
        work.accept(block);
    }

    /** Does the round's work, after the last block, and publishes the counts. */
    public void finish() {
        work.finish();
        results.flush();
        Tally.of(
                        new Tally.Work(
                                round,
                                task.index(),
                                work.received(),
                                bytes,
                                work.emitted(),
                                workspace.spilledBytes(),
                                work.facts()))
                .publish(deployment.accumulator(), context);
    }
}
