package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Block;
import io.flinkmpc.rounds.ExchangeRouting;
import javax.annotation.Nullable;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * One round: stores the blocks that arrive in managed memory, and works on them once all are there.
 *
 * @param <T> blocks, or in the last round the records of the result
 */
final class RoundOperator<T> extends BatchOperator<Block, T> {
    private static final long serialVersionUID = 1L;

    private final Deployment deployment;
    private final int round;
    private final RoundOutput<T> roundOutput;
    private transient @Nullable SpillingWorkspace workspace;
    private transient RoundTask work;

    RoundOperator(Deployment deployment, int round, RoundOutput<T> roundOutput) {
        this.deployment = deployment;
        this.round = round;
        this.roundOutput = roundOutput;
    }

    @Override
    public void open() throws Exception {
        super.open();
        workspace = task().workspace(deployment);
        ExchangeRouting.Stage stage = deployment.routing().rounds().get(round);
        work =
                new RoundTask(
                        deployment,
                        round,
                        getRuntimeContext(),
                        workspace,
                        StageOutputs.of(stage, output, roundOutput.exchange(collector())),
                        roundOutput.results(task().context(), collector()));
    }

    @Override
    public void processElement(StreamRecord<Block> element) {
        work.accept(element.getValue());
    }

    @Override
    public void endInput() {
        work.finish();
        if (round == deployment.lastRound()) {
            output.emitWatermark(Watermark.MAX_WATERMARK);
        }
    }

    /** Flink calls this after success, failure and cancellation alike. */
    @Override
    public void close() throws Exception {
        try {
            if (workspace != null) {
                workspace.close();
            }
        } finally {
            super.close();
        }
    }
}
