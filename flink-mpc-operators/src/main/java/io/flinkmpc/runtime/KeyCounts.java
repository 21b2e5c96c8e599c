package io.flinkmpc.runtime;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.annotation.Internal;
import org.apache.flink.types.StringValue;

/**
 * What samples have shown of one join key of one input: its most frequent values.
 *
 * @param rows all rows that the samples stand for
 * @param distinct the most values that one task has told apart, which is a lower bound
 * @param frequent by the hash of a value
 */
@Internal
public record KeyCounts(long rows, int distinct, Map<Long, Count> frequent) {
    /** A hot value has at least this many times the rows of the average other value. */
    private static final double TIMES_THE_AVERAGE = 5;

    /** It has at least this share of its relation's rows. */
    public static final double LEAST_SHARE = 0.001;

    /** And this many rows. */
    private static final double LEAST_ROWS = 100;

    /** And so many samples that an error of a fifth is 2.5 standard deviations. */
    private static final double LARGEST_DEVIATION = 0.2 / 2.5;

    /**
     * The estimated rows of one value.
     *
     * @param variance that of the estimate, at most
     * @param values the text of each column, or none if the value was too rare to note them
     * @param isNull whether it stands for all rows with NULL in any of the columns
     */
    public record Count(long rows, long variance, List<String> values, boolean isNull) {
        private Count plus(Count other) {
            return new Count(
                    rows + other.rows,
                    variance + other.variance,
                    values.isEmpty() ? other.values : values,
                    isNull);
        }
    }

    /** The values that are far more frequent than the others, beyond doubt. */
    public List<Count> hot() {
        int others = Math.max(1, Math.max(distinct, frequent.size()) - 1);
        return frequent.values().stream()
                .filter(count -> count.isNull || !count.values.isEmpty())
                .filter(count -> count.rows >= Math.max(LEAST_ROWS, LEAST_SHARE * rows))
                .filter(count -> count.rows >= TIMES_THE_AVERAGE * (rows - count.rows) / others)
                .filter(
                        count ->
                                Math.sqrt((double) count.variance)
                                        <= LARGEST_DEVIATION * count.rows)
                .toList();
    }

    /** With the counts of another task. */
    public KeyCounts plus(KeyCounts other) {
        Map<Long, Count> both = new TreeMap<>(frequent);
        other.frequent.forEach((hash, count) -> both.merge(hash, count, Count::plus));
        return new KeyCounts(rows + other.rows, Math.max(distinct, other.distinct), both);
    }

    void write(DataOutput out) throws IOException {
        out.writeLong(rows);
        out.writeInt(distinct);
        out.writeInt(frequent.size());
        for (Map.Entry<Long, Count> entry : frequent.entrySet()) {
            Count count = entry.getValue();
            out.writeLong(entry.getKey());
            out.writeLong(count.rows);
            out.writeLong(count.variance);
            writeTexts(count.values, out);
            out.writeBoolean(count.isNull);
        }
    }

    static KeyCounts read(DataInput in) throws IOException {
        long rows = in.readLong();
        int distinct = in.readInt();
        Map<Long, Count> frequent = new TreeMap<>();
        for (int left = in.readInt(); left > 0; left--) {
            frequent.put(
                    in.readLong(),
                    new Count(in.readLong(), in.readLong(), readTexts(in), in.readBoolean()));
        }
        return new KeyCounts(rows, distinct, frequent);
    }

    private static void writeTexts(List<String> texts, DataOutput out) throws IOException {
        out.writeInt(texts.size());
        for (String text : texts) {
            StringValue.writeString(text, out);
        }
    }

    private static List<String> readTexts(DataInput in) throws IOException {
        List<String> texts = new ArrayList<>();
        for (int left = in.readInt(); left > 0; left--) {
            texts.add(StringValue.readString(in));
        }
        return texts;
    }
}
