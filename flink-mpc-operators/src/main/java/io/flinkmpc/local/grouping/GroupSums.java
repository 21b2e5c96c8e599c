package io.flinkmpc.local.grouping;

import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import java.util.BitSet;
import java.util.List;
import org.apache.flink.annotation.Internal;

/** For numbered groups, the semiring sum of each of some columns. */
@Internal
public final class GroupSums {
    private static final long LEAST_TO_COMPACT = 1 << 20;

    private final List<Annotation> annotations;
    private final Page sums;
    private final BitSet started = new BitSet();
    private long compactAt = LEAST_TO_COMPACT;

    public GroupSums(List<Annotation> annotations) {
        this.annotations = annotations;
        this.sums = new Page(annotations.size());
    }

    /** Starts with so many groups, none of which has a value. */
    public GroupSums(List<Annotation> annotations, int groupCount) {
        this(annotations);
        sums.reserve(groupCount);
        grow(groupCount);
    }

    /** The sums by group. The row of a group that has no value yet means nothing. */
    public Page sums() {
        return sums;
    }

    /** Whether any value was added to a group. */
    public boolean has(int group) {
        return started.get(group);
    }

    public void clear() {
        sums.clear();
        started.clear();
    }

    /** Adds row i of {@code values} to group {@code groups[i]}, unless that is negative. */
    public void add(Page values, int[] groups, int groupCount) {
        grow(groupCount);
        boolean[] first = new boolean[groups.length];
        for (int row = 0; row < groups.length; row++) {
            if (groups[row] >= 0 && !started.get(groups[row])) {
                started.set(groups[row]);
                first[row] = true;
            }
        }
        for (int index = 0; index < sums.width(); index++) {
            Annotation annotation = annotations.get(index);
            Column into = sums.column(index);
            Column from = values.column(index);
            for (int row = 0; row < groups.length; row++) {
                if (first[row]) {
                    into.set(groups[row], from, row);
                } else if (groups[row] >= 0) {
                    annotation.plus(into, groups[row], from, row);
                }
            }
        }
        compactIfDue();
    }

    /** Adds one row, which may be another of its own, to a group. */
    public void add(int group, Page values, int row) {
        boolean first = !started.get(group);
        started.set(group);
        for (int index = 0; index < sums.width(); index++) {
            if (first) {
                sums.column(index).set(group, values.column(index), row);
            } else {
                annotations.get(index).plus(sums.column(index), group, values.column(index), row);
            }
        }
        compactIfDue();
    }

    private void grow(int groupCount) {
        for (int index = 0; index < sums.width(); index++) {
            for (int group = sums.rows(); group < groupCount; group++) {
                sums.column(index).addWord(0);
            }
        }
        sums.endRows(groupCount - sums.rows());
    }

    /** Drops the byte strings of sums that were since replaced. */
    private void compactIfDue() {
        if (!sums.isPlain() && sums.footprint() > compactAt) {
            Page live = new Page(sums.width());
            live.addRange(sums, 0, sums.rows());
            sums.clear();
            sums.addRange(live, 0, live.rows());
            compactAt = Math.max(LEAST_TO_COMPACT, 2 * sums.footprint());
        }
    }
}
