package io.flinkmpc.binding;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.runtime.KeyCounts;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.JavaValues;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.annotation.Nullable;

/**
 * Finds the frequent values of one join key among the rows that one task scans, for the report.
 *
 * <p>It draws one row from each stretch of rows, and counts it for the whole stretch. Stretches
 * grow with the root of the rows so far: of a million rows it looks at 2%, and at more only while
 * some value looks hot. A value has a pair of slots. If others hold both, it takes votes from the
 * weaker one, and its slot once those are gone. So a frequent value is counted in full from the
 * moment that it has a slot.
 */
final class KeySampler {
    private static final int SLOTS = 4096;

    /** A stretch is the root of the rows so far, divided by this. */
    private static final int DENSITY = 10;

    /**
     * The same in the first page, and while a value looks hot, so that its rows are estimated well.
     */
    private static final int CLOSE_DENSITY = 48;

    /** It looks so with this many times the rows of the average value, and as many draws. */
    private static final int SUSPICIOUS = 4;

    /** The most values that a task reports. */
    private static final int REPORTED = 16;

    /** A value is noted when it has these rows and the share that could make it hot. */
    private static final int ROWS_TO_NOTE = 4;

    /** The characters of a value that the report gives. */
    private static final int LONGEST_TEXT = 100;

    /** Enough bytes for one more than those. */
    private static final int LONGEST_BYTES = 4 * (LONGEST_TEXT + 1);

    /** Stands for the hash of every key with a NULL. An empty slot holds 0. */
    private static final long NULL = 1;

    private final int[] positions;
    private final JavaValues[] types;

    private final long[] hashes = new long[SLOTS];
    private final long[] votes = new long[SLOTS];
    private final long[] rows = new long[SLOTS];
    private final long[] variances = new long[SLOTS];
    private final Cell[][] noted = new Cell[SLOTS][];

    /** The first {@link #distinct} are the slots in use. */
    private final short[] used = new short[SLOTS];

    private final long seed;
    private int distinct;
    private int heaviest;
    private long seen;

    /** Takes the types of all columns of the input. */
    KeySampler(JoinKey key, JavaValues[] types, int task) {
        this.positions = key.positions().stream().mapToInt(Integer::intValue).toArray();
        this.types = types;
        this.seed = Hashes.mix(task);
    }

    /** Takes rows with all columns of the input. */
    void add(Page page) {
        int stretch = stretch(page.rows());
        int[] drawn = new int[(page.rows() + stretch - 1) / stretch];
        for (int index = 0; index < drawn.length; index++) {
            drawn[index] = draw(index * stretch, stretch, page.rows());
        }
        seen += page.rows();
        Page keys = page.select(positions).view(drawn, drawn.length);
        long[] drawnHashes = Hashes.of(keys, 0);
        for (int row = 0; row < drawn.length; row++) {
            take(keys, row, drawnHashes[row], Math.min(stretch, page.rows() - row * stretch));
        }
    }

    private int stretch(int moreRows) {
        int root = (int) Math.sqrt((double) (seen + moreRows));
        boolean looksHot =
                seen == 0
                        || rows[heaviest]
                                >= SUSPICIOUS
                                        * Math.max(seen / Math.max(1, distinct), root / DENSITY);
        return Math.max(1, root / (looksHot ? CLOSE_DENSITY : DENSITY));
    }

    private int draw(int start, int stretch, int end) {
        return start
                + Hashes.bucket(Hashes.mix(seed + seen + start), Math.min(stretch, end - start));
    }

    private void take(Page keys, int row, long hash, long weight) {
        boolean isNull = hasNull(keys, row);
        int slot = count(isNull ? NULL : hash, weight);
        if (slot < 0 || isNull) {
            return;
        }
        if (rows[slot] > rows[heaviest] || hashes[heaviest] == NULL) {
            heaviest = slot;
        }
        if (noted[slot] == null
                && rows[slot] >= ROWS_TO_NOTE + KeyCounts.LEAST_SHARE * (double) seen) {
            noted[slot] = note(keys, row);
        }
    }

    /** Returns the value's slot, or -1 if it has got none. */
    private int count(long hash, long weight) {
        int slot = (int) hash & (SLOTS - 1);
        if (hashes[slot ^ 1] == hash) {
            slot ^= 1;
        } else if (hashes[slot] != hash) {
            slot = votes[slot] <= votes[slot ^ 1] ? slot : slot ^ 1;
            if (votes[slot] > weight) {
                votes[slot] -= weight;
                return -1;
            }
            if (rows[slot] == 0) {
                used[distinct++] = (short) slot;
            }
            hashes[slot] = hash;
            votes[slot] = 0;
            rows[slot] = 0;
            variances[slot] = 0;
            noted[slot] = null;
        }
        votes[slot] += weight;
        rows[slot] += weight;
        variances[slot] += weight * (weight - 1);
        return slot;
    }

    KeyCounts finish() {
        // A rarer value adds little to a hot one's rows, and most keys have only such values.
        double least = Math.max(2, KeyCounts.LEAST_SHARE * (double) seen / 2);
        List<Integer> candidates = new ArrayList<>();
        for (int index = 0; index < distinct; index++) {
            if (rows[used[index]] >= least) {
                candidates.add((int) used[index]);
            }
        }
        candidates.sort((left, right) -> Long.compare(rows[right], rows[left]));
        Map<Long, KeyCounts.Count> frequent = new TreeMap<>();
        for (int slot : candidates.subList(0, Math.min(REPORTED, candidates.size()))) {
            List<String> values = noted[slot] == null ? List.of() : texts(noted[slot]);
            frequent.put(
                    hashes[slot],
                    new KeyCounts.Count(rows[slot], variances[slot], values, hashes[slot] == NULL));
        }
        return new KeyCounts(seen, distinct, frequent);
    }

    private static boolean hasNull(Page keys, int row) {
        for (int column = 0; column < keys.width(); column++) {
            if (keys.column(column).isNull(row)) {
                return true;
            }
        }
        return false;
    }

    private static Cell[] note(Page keys, int row) {
        Cell[] cells = new Cell[keys.width()];
        for (int index = 0; index < cells.length; index++) {
            Column column = keys.column(index);
            cells[index] = new Cell();
            if (column.isBytes(row)) {
                cells[index].setBytes(
                        column.heap(),
                        column.offset(row),
                        Math.min(LONGEST_BYTES, column.length(row)));
            } else {
                cells[index].load(column, row);
            }
        }
        return cells;
    }

    private List<String> texts(Cell[] cells) {
        List<String> all = new ArrayList<>();
        for (int column = 0; column < positions.length; column++) {
            String text = text(types[positions[column]].read(cells[column]));
            boolean fits = text.codePointCount(0, text.length()) <= LONGEST_TEXT;
            all.add(
                    fits
                            ? text
                            : text.substring(0, text.offsetByCodePoints(0, LONGEST_TEXT)) + "…");
        }
        return all;
    }

    private static String text(@Nullable Object value) {
        if (value instanceof byte[] bytes) {
            return "x'" + HexFormat.of().formatHex(bytes) + "'";
        }
        return value instanceof BigDecimal decimal
                ? decimal.toPlainString()
                : String.valueOf(value);
    }
}
