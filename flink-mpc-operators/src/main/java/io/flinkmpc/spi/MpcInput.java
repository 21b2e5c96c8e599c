package io.flinkmpc.spi;

import java.util.List;
import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.api.datastream.DataStream;

/**
 * A bounded stream of any records, with the means to read them as tuples.
 *
 * @param stream the records
 * @param names the names of the columns, for messages and for naming an annotation column
 * @param types the types of the columns
 * @param encoder turns a record into tuples
 * @param <T> the type of the records
 */
@Internal
public record MpcInput<T>(
        DataStream<T> stream, List<String> names, List<ColumnType> types, TupleEncoder<T> encoder) {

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
        return new MpcInput<>(stream, names, types, encoder);
    }
}
