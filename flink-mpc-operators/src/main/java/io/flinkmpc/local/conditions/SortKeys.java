package io.flinkmpc.local.conditions;

import io.flinkmpc.pages.Column;
import java.io.Serializable;
import org.apache.flink.annotation.Internal;

/**
 * Turns the values of an attribute into keys that order as SQL orders the values. Two keys that are
 * words compare as signed numbers. Equal instances give equal keys.
 */
@Internal
public interface SortKeys extends Serializable {
    /** The key of each value; NULL for one that compares with nothing. It may share the column. */
    Column of(Column values);

    /** Compares two keys that are not NULL, and not both words. */
    int compareWide(Column left, int leftRow, Column right, int rightRow);

    /** Compares two keys, of which NULL is the least. */
    default int compare(Column left, int leftRow, Column right, int rightRow) {
        if (left.isWord(leftRow) && right.isWord(rightRow)) {
            return Long.compare(left.word(leftRow), right.word(rightRow));
        }
        if (left.isNull(leftRow) || right.isNull(rightRow)) {
            return Boolean.compare(right.isNull(rightRow), left.isNull(leftRow));
        }
        return compareWide(left, leftRow, right, rightRow);
    }
}
