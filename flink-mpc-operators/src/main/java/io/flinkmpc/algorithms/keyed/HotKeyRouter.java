package io.flinkmpc.algorithms.keyed;

import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.Sender;
import io.flinkmpc.rounds.Table;
import java.util.Arrays;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/**
 * Sends each tuple to its key's owner, until the key turns out hot at this sender. Its further
 * tuples are sent round-robin, and the owner is told how many there were.
 *
 * <p>Keys are counted as by Misra and Gries, two in each of many pairs of slots. That never counts
 * too high.
 */
@Internal
public final class HotKeyRouter implements PageSink {
    /** A key is hot with more than this fraction of what one owner should get. */
    private static final int PARTS_OF_A_SHARE = 16;

    /** So many tuples of a key always go to its owner. */
    private static final int NEVER_HOT = 4;

    /** A hot key then has several times the tuples of all others in its slot. */
    private static final int SLOTS_PER_HOT_KEY = 8;

    /** The first tuples wait until they fill this, or a few equal ones would look hot. */
    private static final long WARM_UP_BYTES = 1 << 20;

    private final int[] key;
    private final int side;
    private final int workers;
    private final Fanout owners;
    private final PageSink dealer;
    private final Fanout marks;
    private final long[] candidates;
    private final long[] votes;
    private final long[] spreadTuples;
    private final Page noted = new Page(3);
    private final long warmUpBytes;
    private @Nullable Page first;
    private long seen;

    /**
     * Opens the three tables.
     *
     * @param marks gets the hash of a key, the side, and a number of its tuples that were spread
     */
    public HotKeyRouter(
            Sender sender, int[] key, int side, Table hashed, Table spread, Table marks) {
        this.key = key;
        this.side = side;
        this.warmUpBytes = Math.min(WARM_UP_BYTES, sender.budget() / 4);
        this.first = new Page(hashed.width());
        this.workers = sender.count();
        this.owners = sender.send(hashed);
        this.dealer = sender.send(spread).inTurn(sender.index());
        this.marks = sender.send(marks);
        int slots =
                Integer.highestOneBit(
                        Math.min(1 << 16, PARTS_OF_A_SHARE * SLOTS_PER_HOT_KEY * workers));
        this.candidates = new long[slots];
        this.votes = new long[slots];
        this.spreadTuples = new long[slots];
    }

    @Override
    public void add(Page page) {
        seen += page.rows();
        if (first != null && first.footprint() + page.roughWireBytes() <= warmUpBytes) {
            first.addRange(page, 0, page.rows());
        } else {
            endWarmUp();
            route(page);
        }
    }

    private void endWarmUp() {
        if (first != null) {
            route(first);
            first = null;
        }
    }

    private void route(Page page) {
        long[] hashes = SumByKey.hashes(page.select(key));
        int[] targets = new int[hashes.length];

        long limit = Math.max(NEVER_HOT, seen / PARTS_OF_A_SHARE / workers);
        boolean anyHot = false;
        for (int row = 0; row < hashes.length; row++) {
            boolean hot = vote(hashes[row], limit);
            targets[row] = hot ? -1 : Hashes.bucket(hashes[row], workers);
            anyHot |= hot;
        }
        owners.send(page, targets);
        if (anyHot) {
            dealer.add(page.filter(row -> targets[row] < 0));
        }
        sendMarks();
    }

    @Override
    public void flush() {
        endWarmUp();
        for (int slot = 0; slot < spreadTuples.length; slot++) {
            note(slot);
        }
        sendMarks();
    }

    private boolean vote(long hash, long limit) {
        int slot = (int) hash & (votes.length - 1);
        if (candidates[slot] != hash) {
            int other = slot ^ 1;
            if (candidates[other] == hash) {
                slot = other;
            } else if (votes[slot] > 0 && votes[other] > 0) {
                votes[slot]--;
                votes[other]--;
                return false;
            } else {
                slot = votes[slot] == 0 ? slot : other;
                note(slot);
                candidates[slot] = hash;
            }
        }
        if (++votes[slot] <= limit) {
            return false;
        }
        spreadTuples[slot]++;
        return true;
    }

    private void note(int slot) {
        if (spreadTuples[slot] > 0) {
            noted.column(0).addWord(candidates[slot]);
            noted.column(1).addWord(side);
            noted.column(2).addWord(spreadTuples[slot]);
            noted.endRows(1);
            spreadTuples[slot] = 0;
        }
    }

    private void sendMarks() {
        if (noted.rows() > 0) {
            int[] targets = new int[noted.rows()];
            Arrays.setAll(targets, row -> Hashes.bucket(noted.column(0).word(row), workers));
            marks.send(noted, targets);
            noted.clear();
        }
    }
}
