package io.flinkmpc.cli.output;

import io.flinkmpc.spi.ResultPage;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.accumulators.LongCounter;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/** Runs a {@link RowWriter}. Flink's sink interfaces differ between 1.20 and 2.x; this does not. */
final class WriteOperator<T> extends AbstractStreamOperator<byte[]>
        implements OneInputStreamOperator<T, byte[]>, BoundedOneInput {
    private static final long serialVersionUID = 1L;
    private static final int ROWS_BETWEEN_UPDATES = 1 << 14;

    private final Results.View<T> view;
    private final RowWriter.Factory writers;
    private transient RowWriter writer;
    private transient LongCounter total;
    private transient long uncounted;

    WriteOperator(Results.View<T> view, RowWriter.Factory writers) {
        this.view = view;
        this.writers = writers;
    }

    @Override
    public void open() throws Exception {
        super.open();
        TaskInfo task = getRuntimeContext().getTaskInfo();
        total =
                getRuntimeContext()
                        .getLongCounter(RowCounts.accumulator(task.getIndexOfThisSubtask()));
        writer = writers.open(task, message -> output.collect(new StreamRecord<>(message)));
    }

    @Override
    public void processElement(StreamRecord<T> record) throws Exception {
        ResultPage page = view.of(record.getValue());
        writer.write(page);
        uncounted += page.rows();
        if (uncounted >= ROWS_BETWEEN_UPDATES) {
            count();
        }
    }

    private void count() {
        total.add(uncounted);
        RowCounts.addLive(uncounted);
        uncounted = 0;
    }

    @Override
    public void endInput() throws Exception {
        writer.finish();
        count();
    }

    @Override
    public void close() throws Exception {
        try {
            if (writer != null) {
                writer.close();
            }
        } finally {
            super.close();
        }
    }
}
