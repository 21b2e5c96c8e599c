package io.flinkmpc.cli.text;

import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Sends records to a sink as tuples. */
final class RowSender {
    private final BitSet needed = new BitSet();
    private final FieldReader[] readers;
    private final TupleSink sink;
    private long count;

    RowSender(List<ColumnType> types, List<Spelling> spellings, TupleSink sink) {
        int[] targets = IntStream.range(0, types.size()).filter(sink::needs).toArray();
        this.sink = sink;
        this.readers = new FieldReader[targets.length];
        for (int index = 0; index < targets.length; index++) {
            int target = targets[index];
            int column = target % spellings.size();
            needed.set(column);
            readers[index] =
                    new FieldReader(column, target, types.get(target), spellings.get(column));
        }
    }

    /** The fields that it reads. */
    BitSet needed() {
        return needed;
    }

    /** Sends a row, or returns false if some field is not of its column's type. */
    boolean send(Fields fields) {
        try {
            for (FieldReader reader : readers) {
                if (!reader.read(fields, sink)) {
                    return false;
                }
            }
        } catch (ArithmeticException e) {
            return false;
        }
        sink.endTuple();
        count++;
        return true;
    }

    /** The rows sent so far. */
    long count() {
        return count;
    }
}
