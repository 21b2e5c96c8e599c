package io.flinkmpc.spi;

import java.util.Arrays;
import java.util.stream.LongStream;
import org.apache.flink.annotation.Internal;

/** The hashes by which the engine would route all values of a column, in ascending order. */
@Internal
public final class KeyHashes {
    private final ColumnType type;
    private final long[] sorted;

    public KeyHashes(ColumnType type, LongStream hashes) {
        this.type = type;
        this.sorted = hashes.toArray();
        Arrays.parallelSort(sorted);
    }

    /** The array itself, which must not be changed. */
    public long[] sorted() {
        return sorted;
    }

    /** Whether the engine joins the two columns as they are, with no conversion. */
    public boolean agreesWith(KeyHashes other) {
        return type.isInteger()
                ? other.type.isInteger()
                : type.kind() == other.type.kind()
                        && (type.kind() == ColumnType.Kind.STRING
                                || type.kind() == ColumnType.Kind.DATE);
    }
}
