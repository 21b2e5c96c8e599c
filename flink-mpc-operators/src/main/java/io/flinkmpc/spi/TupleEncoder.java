package io.flinkmpc.spi;

import java.io.Serializable;
import org.apache.flink.annotation.Internal;

/**
 * Reads the records of a stream as tuples. Each task has its own copy.
 *
 * @param <T> the type of the records
 */
@Internal
@FunctionalInterface
public interface TupleEncoder<T> extends Serializable {
    /** Writes the tuples of one record: none, one, or all those of a file split. */
    void encode(T record, TupleSink sink) throws Exception;
}
