package io.flinkmpc.pages;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PageCodecTest {
    @Test
    void pagesOfAnyValuesComeBackEqualWhenAppended() {
        Random random = new Random(1);
        for (int round = 0; round < 300; round++) {
            Page expected = new Page(3);
            Page decoded = new Page(3);
            for (int part = 0; part < 3; part++) {
                Page page = randomPage(random);
                expected.addRange(page, 0, page.rows());
                PageCodec.decode(PageCodec.encode(page), decoded);
            }
            assertThat(decoded.rows()).isEqualTo(expected.rows());
            assertThat(IntStream.range(0, expected.rows()))
                    .allMatch(row -> decoded.sameRow(row, expected, row));
            assertThat(Hashes.of(decoded, 5)).isEqualTo(Hashes.of(expected, 5));
        }
    }

    @Test
    void closeWordsTakeOneByteEach() {
        Page page = new Page(1);
        IntStream.range(0, 1000).forEach(row -> page.column(0).addWord(Long.MAX_VALUE - row % 200));
        page.endRows(1000);
        assertThat(PageCodec.encode(page)).hasSizeBetween(1000, 1020);
    }

    @Test
    void aViewCopiesItsBytesBeforeItIsWritten() {
        Column source = new Column();
        source.addBytes(new byte[] {1, 2, 3}, 0, 3);
        Column view = new Column();
        view.viewRuns(source, new int[] {0}, new int[] {2}, 1, 0, 2);
        view.setBytes(0, new byte[] {9}, 0, 1);
        assertThat(Arrays.copyOf(source.heap(), 4)).containsExactly(1, 2, 3, 0);
        assertThat(view.same(1, source, 0)).isTrue();
        assertThat(view.heap()[view.offset(0)]).isEqualTo((byte) 9);
    }

    private static Page randomPage(Random random) {
        Page page = new Page(3);
        int rows = 1 + random.nextInt(20);
        for (int index = 0; index < page.width(); index++) {
            int bits = random.nextInt(65);
            long base = random.nextLong();
            boolean mixed = random.nextBoolean();
            for (int row = 0; row < rows; row++) {
                byte[] bytes = new byte[random.nextInt(30)];
                random.nextBytes(bytes);
                switch (mixed ? random.nextInt(3) : 0) {
                    case 0 ->
                            page.column(index)
                                    .addWord(
                                            base
                                                    + (bits == 0
                                                            ? 0
                                                            : random.nextLong() >>> (64 - bits)));
                    case 1 -> page.column(index).addNull();
                    default -> page.column(index).addBytes(bytes, 0, bytes.length);
                }
            }
        }
        page.endRows(rows);
        return page;
    }
}
