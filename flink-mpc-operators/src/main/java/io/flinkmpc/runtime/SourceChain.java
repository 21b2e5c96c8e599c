package io.flinkmpc.runtime;

import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.api.transformations.SourceTransformation;

/**
 * How a scan would get its records inside a {@link SourceTask}.
 *
 * @param paths one for each source of the task
 */
@Internal
public record SourceChain(SourceTask task, List<Path> paths) {
    /**
     * The way from one source to the scan.
     *
     * @param operators they have one input and no state, and the scan runs copies of them
     * @param keys null if no column can be read before the scan's encoder does
     */
    public record Path(
            List<OneInputTransformation<?, ?>> operators, @Nullable EarlyFilter.Keys keys) {}

    /** That of a stream which is itself a source. Any other may have readers that we cannot see. */
    public static @Nullable SourceChain ifDirect(DataStream<?> stream) {
        if (!(stream.getTransformation() instanceof SourceTransformation<?, ?, ?> source)) {
            return null;
        }
        SourceTask task =
                new SourceTask(List.of(new SourceTask.Origin(source, List.of(), List.of())), false);
        return new SourceChain(task, List.of(new Path(List.of(), null)));
    }
}
