package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Block;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Chained to a user's stream, packs its records into blocks for the rounds. It keeps no reference
 * to a record, so it is safe with object reuse.
 *
 * @param <T> the type of the records
 */
final class ScanOperator<T> extends BatchOperator<T, Block> {
    private static final long serialVersionUID = 1L;

    private final Deployment deployment;
    private final PageReader<T> reader;
    private transient ScanTask<T> scan;

    ScanOperator(Deployment deployment, PageReader<T> reader) {
        this.deployment = deployment;
        this.reader = reader;
    }

    @Override
    public void open() throws Exception {
        super.open();
        scan =
                new ScanTask<>(
                        deployment,
                        reader,
                        task().context(),
                        getRuntimeContext(),
                        task().slots(),
                        StageOutputs.of(deployment.stageOf(reader), output, collector()::collect),
                        null);
    }

    @Override
    public void processElement(StreamRecord<T> element) throws Exception {
        scan.read(element.getValue());
    }

    @Override
    public void endInput() {
        scan.finish();
    }
}
