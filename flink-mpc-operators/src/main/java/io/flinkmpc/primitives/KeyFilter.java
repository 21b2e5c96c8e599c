package io.flinkmpc.primitives;

import io.flinkmpc.local.hash.BloomFilter;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.rounds.KeyTest;

/**
 * One task's Bloom filter of another relation's keys. It rests while it drops little, and tries
 * again now and then, since a file is often sorted.
 */
final class KeyFilter implements KeyTest {
    private static final long SEED = 7;

    /** It rests if it keeps more than this of a page. */
    private static final double DROPS_LITTLE = 0.9;

    /** In pages. */
    private static final int LONGEST_REST = 16;

    /** Rows for one call of a loop: the JIT compiler is quickest with short calls. */
    private static final int STRETCH = 256;

    private final BloomFilter keys;
    private final int[] key;
    private final Rest ofPages = new Rest();
    private final Rest ofWords = new Rest();

    /** Takes the {@link #digests} of the other's keys, and the columns of the own. */
    KeyFilter(PageStore digests, int[] key) {
        this.keys = new BloomFilter(Math.toIntExact(digests.rows()));
        this.key = key;
        digests.forEach(
                page -> {
                    for (int row = 0; row < page.rows(); row++) {
                        keys.add(page.column(0).word(row));
                    }
                });
    }

    /** A word for each key, equal for equal keys: the key itself, or else a short hash. */
    static long[] digests(Page keys) {
        if (keys.width() == 1 && keys.isPlain()) {
            return keys.column(0).words();
        }
        long[] digests = Hashes.of(keys, SEED);
        for (int row = 0; row < digests.length; row++) {
            boolean isWord = keys.width() == 1 && keys.column(0).isWord(row);
            digests[row] = isWord ? keys.column(0).word(row) : digests[row] >>> Integer.SIZE;
        }
        return digests;
    }

    /** Only then is it a {@link KeyTest}. */
    boolean hasOneColumn() {
        return key.length == 1;
    }

    @Override
    public int column() {
        return key[0];
    }

    @Override
    public boolean mayMatch(long word) {
        if (ofWords.skips(1)) {
            return true;
        }
        boolean found = keys.mayContain(word);
        ofWords.count(1, found ? 1 : 0);
        return found;
    }

    Page apply(Page page) {
        if (ofPages.skips(page.rows())) {
            return page;
        }
        long[] words = digests(page.select(key));
        int[] found = new int[page.rows()];
        int count = 0;
        for (int from = 0; from < found.length; from += STRETCH) {
            count = keys.select(words, from, Math.min(found.length, from + STRETCH), found, count);
        }
        ofPages.count(found.length, count);
        return count == found.length ? page : page.view(found, count);
    }

    /** Judges each page's worth of rows, and rests twice as long after each that has lost few. */
    private static final class Rest {
        private int tested;
        private int kept;
        private int pages;
        private int rowsLeft;

        boolean skips(int rows) {
            if (rowsLeft <= 0) {
                return false;
            }
            rowsLeft -= rows;
            return true;
        }

        void count(int rows, int matching) {
            tested += rows;
            kept += matching;
            if (tested >= Page.ROWS) {
                pages = kept > DROPS_LITTLE * tested ? Math.min(LONGEST_REST, 2 * pages + 1) : 0;
                rowsLeft = pages * Page.ROWS;
                tested = 0;
                kept = 0;
            }
        }
    }
}
