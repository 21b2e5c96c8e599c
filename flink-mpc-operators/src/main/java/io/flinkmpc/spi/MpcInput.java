package io.flinkmpc.spi;

import io.flinkmpc.runtime.SourceChain;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.api.datastream.DataStream;

/**
 * A bounded stream of any records, with the means to read them as tuples.
 *
 * @param stream the records
 * @param names the names of the columns, for messages and for naming an annotation column
 * @param types the types of the columns
 * @param encoder turns a record into tuples
 * @param chain the way from its source, or null if its scan cannot take that over
 * @param sharers the scans, of any joins, that the task which gives the records feeds
 * @param <T> the type of the records
 */
@Internal
public record MpcInput<T>(
        DataStream<T> stream,
        List<String> names,
        List<ColumnType> types,
        TupleEncoder<T> encoder,
        @Nullable SourceChain chain,
        int sharers) {

    public MpcInput {
        names = List.copyOf(names);
        types = List.copyOf(types);
        if (names.size() != types.size()) {
            throw new IllegalArgumentException(
                    names.size() + " column names for " + types.size() + " types");
        }
    }

    /** Describes {@code stream} as a relation with the given columns. */
    public static <T> MpcInput<T> of(
            DataStream<T> stream,
            List<String> names,
            List<ColumnType> types,
            TupleEncoder<T> encoder) {
        return new MpcInput<>(stream, names, types, encoder, SourceChain.ifDirect(stream), 1);
    }

    /** The same, for a caller that knows who else reads the stream. */
    public MpcInput<T> from(@Nullable SourceChain way, int scans) {
        return new MpcInput<>(stream, names, types, encoder, way, scans);
    }
}
