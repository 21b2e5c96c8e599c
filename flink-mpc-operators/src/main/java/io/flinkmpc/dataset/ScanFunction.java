package io.flinkmpc.dataset;

import io.flinkmpc.rounds.Block;
import io.flinkmpc.runtime.Deployment;
import io.flinkmpc.runtime.PageReader;
import io.flinkmpc.runtime.ScanTask;
import org.apache.flink.util.Collector;

/**
 * Packs a partition of an input into blocks for the first round.
 *
 * @param <T> the type of the records
 */
final class ScanFunction<T> extends PartitionFunction<T, Block> {
    private static final long serialVersionUID = 1L;

    private final Deployment deployment;
    private final PageReader<T> reader;

    ScanFunction(Deployment deployment, PageReader<T> reader) {
        this.deployment = deployment;
        this.reader = reader;
    }

    @Override
    public void mapPartition(Iterable<T> records, Collector<Block> out) throws Exception {
        ScanTask<T> scan =
                new ScanTask<>(
                        deployment,
                        reader,
                        taskContext(),
                        getRuntimeContext(),
                        deployment.workers(),
                        (block, round) -> out.collect(block),
                        null);
        for (T record : records) {
            scan.read(record);
        }
        scan.finish();
    }
}
