package io.flinkmpc.runtime;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.StreamOperatorFactory;
import org.apache.flink.streaming.api.operators.StreamOperatorFactoryUtil;
import org.apache.flink.streaming.api.operators.StreamOperatorParameters;
import org.apache.flink.streaming.runtime.tasks.StreamTask;
import org.apache.flink.util.IOUtils;

/** Operators with one input and no state, which run inside one of ours as they would in a chain. */
final class InnerOperators {
    private final StreamOperatorParameters<?> outer;

    /** Each before those that it emits to. */
    private final Deque<OneInputStreamOperator<Object, Object>> all = new ArrayDeque<>();

    InnerOperators(StreamOperatorParameters<?> outer) {
        this.outer = outer;
    }

    /** Opens some operators in a row before a sink, and returns the first one's input. */
    @SuppressWarnings("unchecked") // The transformations that these came from were typed.
    RecordSink before(RecordSink last, List<StreamOperatorFactory<?>> factories) throws Exception {
        RecordSink next = last;
        for (int at = factories.size() - 1; at >= 0; at--) {
            OneInputStreamOperator<Object, Object> operator =
                    StreamOperatorFactoryUtil
                            .<Object, OneInputStreamOperator<Object, Object>>createOperator(
                                    (StreamOperatorFactory<Object>) factories.get(at),
                                    (StreamTask<Object, ?>) outer.getContainingTask(),
                                    outer.getStreamConfig(),
                                    next,
                                    outer.getOperatorEventDispatcher())
                            .f0;
            all.addFirst(operator);
            operator.open();
            next = new RecordSink(operator::processElement);
        }
        return next;
    }

    void finish() throws Exception {
        for (OneInputStreamOperator<Object, Object> operator : all) {
            operator.finish();
        }
    }

    void close() throws Exception {
        IOUtils.closeAll(all.stream().<AutoCloseable>map(operator -> operator::close).toList());
    }
}
