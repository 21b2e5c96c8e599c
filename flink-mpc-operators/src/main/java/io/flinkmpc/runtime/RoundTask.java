package io.flinkmpc.runtime;

import io.flinkmpc.pages.PageSink;
import io.flinkmpc.rounds.Block;
import io.flinkmpc.rounds.CpuClock;
import io.flinkmpc.rounds.Exchange;
import io.flinkmpc.rounds.Plan;
import io.flinkmpc.rounds.RoundWork;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.ObjIntConsumer;
import java.util.function.ToLongFunction;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;

/**
 * One task of a round, whichever Flink API runs it. It is one worker, or in an elastic round all
 * those whose blocks Flink hands it. Its counts are metrics in the group "mpc".
 */
@Internal
public final class RoundTask {
    private final Deployment deployment;
    private final int round;
    private final RuntimeContext context;
    private final SpillingWorkspace workspace;
    private final PageSink results;
    private final Plan plan;
    private final Exchange exchange;
    private final boolean elastic;
    private final Map<Object, Object> derived = new HashMap<>();

    /** Metrics are read by another thread. */
    private final Map<Integer, RoundWork> workers = new ConcurrentSkipListMap<>();

    /** The caller closes the workspace. */
    public RoundTask(
            Deployment deployment,
            int round,
            RuntimeContext context,
            SpillingWorkspace workspace,
            ObjIntConsumer<Block> outputs,
            PageSink results) {
        this.deployment = deployment;
        this.round = round;
        this.context = context;
        this.workspace = workspace;
        this.results = results;
        this.plan = deployment.program().plan();
        this.exchange = new Exchange(deployment.routing().rounds().get(round), outputs);
        this.elastic = deployment.isElastic(round);
        if (!elastic) {
            Routing.requireWorkers(
                    deployment.workers(), context.getTaskInfo().getNumberOfParallelSubtasks());
            workers.computeIfAbsent(context.getTaskInfo().getIndexOfThisSubtask(), this::open);
        }
        publish(Tally.watching(workers.values()));
        MetricGroup metrics = context.getMetricGroup().addGroup("mpc");
        metrics.gauge("load", total(RoundWork::received));
        metrics.gauge("loadBytes", total(RoundWork::bytes));
        metrics.gauge("emitted", total(RoundWork::emitted));
        metrics.gauge("spilledBytes", (Gauge<Long>) workspace::spilledBytes);
        CpuClock.lap();
    }

    public void accept(Block block) {
        int worker = elastic ? block.target() : context.getTaskInfo().getIndexOfThisSubtask();
        workers.computeIfAbsent(worker, this::open).accept(block);
    }

    /** Does the round's work, after the last block, and publishes the counts. */
    public void finish() {
        double receiving = CpuClock.lap();
        long bytes = Math.max(1, total(RoundWork::bytes).getValue());
        workers.forEach(
                (worker, work) -> {
                    if (elastic && !work.wasCalled()) {
                        throw new IllegalStateException(
                                "Flink has divided the input of worker %s among several tasks. Set %s to false"
                                        .formatted(worker, StreamRounds.ELASTIC_OPTION));
                    }
                    work.chargeReceiving(receiving / bytes);
                    work.finish();
                });
        results.flush();
        publish(Tally.of(round, workers));
    }

    private void publish(Tally tally) {
        TallyAccumulator.publish(deployment.accumulator(), tally, context);
    }

    private RoundWork open(int worker) {
        return plan.open(round, worker, workspace, exchange, results, derived);
    }

    private Gauge<Long> total(ToLongFunction<RoundWork> count) {
        return () -> workers.values().stream().mapToLong(count).sum();
    }
}
