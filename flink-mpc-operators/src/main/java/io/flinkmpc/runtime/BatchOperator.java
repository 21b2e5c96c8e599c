package io.flinkmpc.runtime;

import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.TimestampedCollector;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.util.Collector;

/**
 * An operator that may hold its output back until its input ends, and so has no event time.
 *
 * @param <I> the type of its input
 * @param <O> the type of its output
 */
abstract class BatchOperator<I, O> extends AbstractStreamOperator<O>
        implements OneInputStreamOperator<I, O>, BoundedOneInput {
    private static final long serialVersionUID = 1L;

    @Override
    public void open() throws Exception {
        super.open();
        task().requireBatchJob();
    }

    final FlinkTask task() {
        return new FlinkTask(getContainingTask(), getOperatorConfig(), getRuntimeContext());
    }

    final Collector<O> collector() {
        return new TimestampedCollector<>(output);
    }

    /** A watermark would overtake the rows that are held back, and make them all late. */
    @Override
    public final void processWatermark(Watermark watermark) {}
}
