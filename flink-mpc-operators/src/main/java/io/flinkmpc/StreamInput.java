package io.flinkmpc;

import io.flinkmpc.binding.BoundProgram;
import io.flinkmpc.binding.RecordEncoder;
import io.flinkmpc.binding.Schema;
import io.flinkmpc.runtime.SourceChain;
import io.flinkmpc.runtime.StreamRounds;
import io.flinkmpc.spi.MpcInput;
import io.flinkmpc.spi.TupleEncoder;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.streaming.api.datastream.DataStream;

/**
 * A stream that has been given a name and columns.
 *
 * @param chain the way from its source, or null if its scan cannot take that over
 * @param sharers the scans, of any joins, that the task which gives its records feeds
 */
record StreamInput<T>(
        Schema schema,
        DataStream<T> stream,
        TupleEncoder<T> encoder,
        @Nullable SourceChain chain,
        int sharers) {
    static <T> StreamInput<T> of(String relation, DataStream<T> stream, List<String> fields) {
        RecordEncoder<T> encoder = RecordEncoder.of(relation, stream.getType(), fields);
        return new StreamInput<>(
                encoder.schema(), stream, encoder, SourceChain.ifDirect(stream), 1);
    }

    static <T> StreamInput<T> of(
            String relation, MpcInput<T> input, @Nullable SourceChain chain, int sharers) {
        Schema schema = new Schema(relation, input.names(), input.types());
        return new StreamInput<>(schema, input.stream(), input.encoder(), chain, sharers);
    }

    StreamRounds.Source<T> source(BoundProgram bound) {
        return new StreamRounds.Source<>(stream, bound.reader(schema, encoder), chain);
    }
}
