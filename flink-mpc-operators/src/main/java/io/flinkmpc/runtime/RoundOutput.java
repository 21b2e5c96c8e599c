package io.flinkmpc.runtime;

import io.flinkmpc.pages.PageSink;
import io.flinkmpc.rounds.Block;
import java.io.Serializable;
import java.util.function.Consumer;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.util.Collector;

/**
 * What a round's operator emits: blocks for later rounds, or the records of the result.
 *
 * @param <T> the type that the round's operator emits
 */
@Internal
public sealed interface RoundOutput<T> extends Serializable {
    TypeInformation<T> type();

    Consumer<Block> exchange(Collector<T> out);

    PageSink results(TaskContext task, Collector<T> out);

    /** The output of every round but the last. */
    record Blocks() implements RoundOutput<Block> {
        @Override
        public TypeInformation<Block> type() {
            return BlockType.INSTANCE;
        }

        @Override
        public Consumer<Block> exchange(Collector<Block> out) {
            return out::collect;
        }

        @Override
        public PageSink results(TaskContext task, Collector<Block> out) {
            return page -> {
                throw new IllegalStateException("Only the last round has results");
            };
        }
    }

    /** The output of the last round. */
    record Results<T>(PageWriter<T> writer) implements RoundOutput<T> {
        @Override
        public TypeInformation<T> type() {
            return writer.type();
        }

        @Override
        public Consumer<Block> exchange(Collector<T> out) {
            return block -> {
                throw new IllegalStateException("The last round has nowhere to send to");
            };
        }

        @Override
        public PageSink results(TaskContext task, Collector<T> out) {
            return writer.open(task, out);
        }
    }
}
