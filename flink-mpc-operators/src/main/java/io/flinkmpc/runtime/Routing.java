package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Block;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.functions.Partitioner;
import org.apache.flink.api.java.functions.KeySelector;

/**
 * Sends a block for worker i to subtask i; in an elastic round, to the subtask that plays i.
 *
 * @param elastic whether the round may have any number of subtasks
 */
@Internal
public record Routing(int workers, boolean elastic)
        implements Partitioner<Integer>, KeySelector<Block, Integer> {
    @Override
    public Integer getKey(Block block) {
        return block.target();
    }

    @Override
    public int partition(Integer target, int partitions) {
        if (!elastic) {
            requireWorkers(workers, partitions);
        }
        return (int) ((long) target * partitions / workers);
    }

    static void requireWorkers(int planned, int actual) {
        if (planned != actual) {
            throw new IllegalStateException(
                    ("A round planned for %s workers was given %s. Set p with parallelism(p), and"
                                    + " do not override the parallelism of the rounds")
                            .formatted(planned, actual));
        }
    }
}
