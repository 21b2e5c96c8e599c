package io.flinkmpc.cli.input;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.annotation.Nullable;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SourceSplit;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.core.io.SimpleVersionedSerializer;

/**
 * The numbers below a count, where task i of n emits i, i + n, i + 2n, ...
 *
 * <p>Flink's own sources give a split to whichever task asks first, so loads would differ from run
 * to run. Here nothing is handed out, and a restarted task emits the same numbers again. That is
 * right for batch jobs only, which take no checkpoints.
 */
final class SplitNumbers implements Source<Integer, SourceSplit, Boolean> {
    private static final long serialVersionUID = 1L;

    private final int count;

    SplitNumbers(int count) {
        this.count = count;
    }

    @Override
    public Boundedness getBoundedness() {
        return Boundedness.BOUNDED;
    }

    @Override
    public SourceReader<Integer, SourceSplit> createReader(SourceReaderContext context) {
        return new Counter(context.getIndexOfSubtask(), context.currentParallelism(), count);
    }

    @Override
    public SplitEnumerator<SourceSplit, Boolean> createEnumerator(
            SplitEnumeratorContext<SourceSplit> context) {
        return new IdleEnumerator();
    }

    @Override
    public SplitEnumerator<SourceSplit, Boolean> restoreEnumerator(
            SplitEnumeratorContext<SourceSplit> context, Boolean state) {
        return new IdleEnumerator();
    }

    @Override
    public SimpleVersionedSerializer<SourceSplit> getSplitSerializer() {
        return new Stateless<>(() -> "none");
    }

    @Override
    public SimpleVersionedSerializer<Boolean> getEnumeratorCheckpointSerializer() {
        return new Stateless<>(true);
    }

    private static final class Counter implements SourceReader<Integer, SourceSplit> {
        private final int step;
        private final int end;
        private int next;

        Counter(int first, int step, int end) {
            this.next = first;
            this.step = step;
            this.end = end;
        }

        @Override
        public InputStatus pollNext(ReaderOutput<Integer> output) {
            if (next >= end) {
                return InputStatus.END_OF_INPUT;
            }
            output.collect(next);
            next += step;
            return InputStatus.MORE_AVAILABLE;
        }

        @Override
        public CompletableFuture<Void> isAvailable() {
            return CompletableFuture.completedFuture(null);
        }

        @Override
        public List<SourceSplit> snapshotState(long checkpoint) {
            throw new UnsupportedOperationException("Files are read in batch mode only");
        }

        @Override
        public void start() {}

        @Override
        public void addSplits(List<SourceSplit> splits) {}

        @Override
        public void notifyNoMoreSplits() {}

        @Override
        public void close() {}
    }

    private static final class IdleEnumerator implements SplitEnumerator<SourceSplit, Boolean> {
        @Override
        public Boolean snapshotState(long checkpoint) {
            return true;
        }

        @Override
        public void start() {}

        @Override
        public void handleSplitRequest(int task, @Nullable String host) {}

        @Override
        public void addSplitsBack(List<SourceSplit> splits, int task) {}

        @Override
        public void addReader(int task) {}

        @Override
        public void close() {}
    }

    private record Stateless<T>(T value) implements SimpleVersionedSerializer<T> {
        @Override
        public int getVersion() {
            return 1;
        }

        @Override
        public byte[] serialize(T ignored) {
            return new byte[0];
        }

        @Override
        public T deserialize(int version, byte[] bytes) {
            return value;
        }
    }
}
