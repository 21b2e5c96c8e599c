package io.flinkmpc.spi;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.flink.annotation.Internal;

/** The hashes by which the engine would route the values of a column, row by row. */
@Internal
public final class KeyHashes {
    /**
     * Stands for NULL. One value in 2^64 is mistaken for it, which only a statistic would notice.
     */
    public static final long NULL = 0;

    private final ColumnType type;
    private final long[] byRow;

    public KeyHashes(ColumnType type, LongStream hashes) {
        this.type = type;
        this.byRow = hashes.toArray();
    }

    /** The rows of some columns of one table in which none is NULL. */
    public static Page rowsWithoutNulls(List<KeyHashes> columns) {
        Column[] all =
                columns.stream().map(own -> Column.ofWords(own.byRow)).toArray(Column[]::new);
        Page rows = new Page(all[0].size(), all);
        for (int index = 0; index < all.length; index++) {
            Column column = rows.column(index);
            rows = rows.filter(row -> column.word(row) != NULL);
        }
        return rows;
    }

    /** A new array of those of the values that are not NULL, in ascending order. */
    public long[] sorted() {
        long[] sorted = new long[byRow.length];
        int count = 0;
        for (long hash : byRow) {
            if (hash != NULL) {
                sorted[count++] = hash;
            }
        }
        Arrays.parallelSort(sorted, 0, count);
        return count == sorted.length ? sorted : Arrays.copyOf(sorted, count);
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
