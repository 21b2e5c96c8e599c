package io.flinkmpc.binding;

import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.runtime.KeyCounts;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.JavaValues;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import javax.annotation.Nullable;

/**
 * Finds the frequent values of one join key among the rows that one task scans, for the report.
 *
 * <p>It draws one row from each stretch of rows, and counts it for the whole stretch. Stretches
 * grow with the root of the rows so far: of a million rows it looks at 6%. A value has a pair of
 * slots. If others hold both, it takes votes from the weaker one, and its slot once those are gone.
 * So a frequent value is counted in full from the moment that it has a slot.
 */
final class KeySampler {
    private static final int SLOTS = 4096;

    /** A stretch is the root of the rows so far, divided by this. */
    private static final int DENSITY = 32;

    /** The most values that a task reports. */
    private static final int REPORTED = 16;

    /** A value is put into words when it has these rows and the share that could make it hot. */
    private static final int ROWS_TO_NAME = 4;

    private static final int LONGEST_TEXT = 100;

    /** Stands for the hash of every key with a NULL. An empty slot holds 0. */
    private static final long NULL = 1;

    private final int[] positions;
    private final JavaValues[] types;
    private final SplittableRandom random;
    private final long[] hashes = new long[SLOTS];
    private final long[] votes = new long[SLOTS];
    private final long[] rows = new long[SLOTS];
    private final long[] variances = new long[SLOTS];
    private final BitSet named = new BitSet();
    private final Map<Integer, List<String>> texts = new HashMap<>();
    private long seen;

    /** Takes the types of all columns of the input. */
    KeySampler(JoinKey key, JavaValues[] types, int task) {
        this.positions = key.positions().stream().mapToInt(Integer::intValue).toArray();
        this.types = types;
        this.random = new SplittableRandom(task);
    }

    /** Takes rows with all columns of the input. */
    void add(Page page) {
        seen += page.rows();
        int stretch = Math.max(1, (int) Math.sqrt((double) seen) / DENSITY);
        int[] drawn = new int[(page.rows() + stretch - 1) / stretch];
        for (int index = 0; index < drawn.length; index++) {
            int start = index * stretch;
            drawn[index] =
                    start
                            + Hashes.bucket(
                                    random.nextLong(), Math.min(stretch, page.rows() - start));
        }
        Page keys = page.select(positions).view(drawn, drawn.length);
        long[] drawnHashes = Hashes.of(keys, 0);
        boolean plain = keys.isPlain();
        double enough = ROWS_TO_NAME + KeyCounts.LEAST_SHARE * (double) seen;
        for (int row = 0; row < drawn.length; row++) {
            long hash = !plain && hasNull(keys, row) ? NULL : drawnHashes[row];
            int slot = count(hash, Math.min(stretch, page.rows() - row * stretch));
            if (slot >= 0 && rows[slot] >= enough && hash != NULL && !named.get(slot)) {
                named.set(slot);
                texts.put(slot, texts(keys, row));
            }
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
            hashes[slot] = hash;
            votes[slot] = 0;
            rows[slot] = 0;
            variances[slot] = 0;
            named.clear(slot);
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
        int distinct = 0;
        for (int slot = 0; slot < SLOTS; slot++) {
            distinct += rows[slot] > 0 ? 1 : 0;
            if (rows[slot] >= least) {
                candidates.add(slot);
            }
        }
        candidates.sort(Comparator.comparingLong(slot -> -rows[slot]));
        Map<Long, KeyCounts.Count> frequent = new TreeMap<>();
        for (int slot : candidates.subList(0, Math.min(REPORTED, candidates.size()))) {
            List<String> values =
                    named.get(slot) ? Objects.requireNonNull(texts.get(slot)) : List.of();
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

    private List<String> texts(Page keys, int row) {
        List<String> all = new ArrayList<>();
        for (int column = 0; column < positions.length; column++) {
            String text =
                    text(types[positions[column]].read(new Cell().load(keys.column(column), row)));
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
