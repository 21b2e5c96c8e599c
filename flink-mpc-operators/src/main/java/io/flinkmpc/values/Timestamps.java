package io.flinkmpc.values;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import org.apache.flink.annotation.Internal;

/**
 * The encoding of TIMESTAMP and INSTANT: a word of nanoseconds since 1970 for the years 1678 to
 * 2261, and the seconds and nanoseconds as twelve bytes for the rest.
 */
@Internal
public final class Timestamps {
    private static final long NANOS_PER_SECOND = 1_000_000_000;
    private static final long WORD_SECONDS = Long.MAX_VALUE / NANOS_PER_SECOND;

    private Timestamps() {}

    public static void write(long epochSecond, int nanoOfSecond, Cell cell) {
        if (epochSecond > -WORD_SECONDS && epochSecond < WORD_SECONDS) {
            cell.setWord(epochSecond * NANOS_PER_SECOND + nanoOfSecond);
        } else {
            ByteBuffer.wrap(cell.resize(Long.BYTES + Integer.BYTES))
                    .putLong(epochSecond)
                    .putInt(nanoOfSecond);
        }
    }

    @SuppressWarnings("JavaLocalDateTimeGetNano") // The seconds come from toEpochSecond.
    public static void write(LocalDateTime value, Cell cell) {
        write(value.toEpochSecond(ZoneOffset.UTC), value.getNano(), cell);
    }

    public static LocalDateTime read(Cell cell) {
        return LocalDateTime.ofEpochSecond(second(cell), nano(cell), ZoneOffset.UTC);
    }

    static Instant readInstant(Cell cell) {
        return Instant.ofEpochSecond(second(cell), nano(cell));
    }

    static int compare(Cell left, Cell right) {
        if (left.isWord() && right.isWord()) {
            return Long.compare(left.word(), right.word());
        }
        return readInstant(left).compareTo(readInstant(right));
    }

    private static long second(Cell cell) {
        return cell.isWord()
                ? Math.floorDiv(cell.word(), NANOS_PER_SECOND)
                : ByteBuffer.wrap(cell.bytes()).getLong();
    }

    private static int nano(Cell cell) {
        return cell.isWord()
                ? (int) Math.floorMod(cell.word(), NANOS_PER_SECOND)
                : ByteBuffer.wrap(cell.bytes()).getInt(Long.BYTES);
    }
}
