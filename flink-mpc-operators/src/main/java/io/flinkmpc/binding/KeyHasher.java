package io.flinkmpc.binding;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageBuffer;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.KeyHashes;
import io.flinkmpc.values.ByteStrings;
import io.flinkmpc.values.Cell;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.flink.annotation.Internal;

/** Hashes the values of a column, as a scan would to route them. */
@Internal
public final class KeyHasher {
    private final Cell cell = new Cell();
    private final Column waiting = new Column();
    private final LongStream.Builder hashes = LongStream.builder();
    private long waitingBytes;

    /** What some hashers have seen of a column of a type. They can be asked once. */
    public static KeyHashes collect(ColumnType type, List<KeyHasher> parts) {
        return new KeyHashes(type, parts.stream().flatMapToLong(KeyHasher::finish));
    }

    public void addNull() {
        cell.setNull();
        add();
    }

    public void addWord(long word) {
        cell.setWord(word);
        add();
    }

    public void addText(byte[] utf8, int from, int length) {
        ByteStrings.write(utf8, from, length, cell);
        add();
    }

    private void add() {
        waitingBytes += cell.appendTo(waiting);
        if (waiting.size() == Page.ROWS || waitingBytes >= PageBuffer.LARGEST) {
            hashWaiting();
        }
    }

    private void hashWaiting() {
        long[] own = SumByKey.hashes(new Page(waiting.size(), waiting));
        for (int row = 0; row < own.length; row++) {
            hashes.add(waiting.isNull(row) ? KeyHashes.NULL : own[row]);
        }
        waiting.clear();
        waitingBytes = 0;
    }

    private LongStream finish() {
        hashWaiting();
        return hashes.build();
    }
}
