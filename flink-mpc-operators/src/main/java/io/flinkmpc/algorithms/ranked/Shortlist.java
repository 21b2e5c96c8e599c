package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import java.util.BitSet;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Drops the tuples of one side of an extension that k others with the same key are sure to beat. It
 * looks at as many at a time as fit the heap, so a hot key leaves k for each such chunk.
 */
final class Shortlist {
    private final Scoring scoring;
    private final int[] key;
    private final int score;

    /** Tuples that agree in these differ only in keys without slack; empty if none has any. */
    private final int[] alike;

    Shortlist(Scoring scoring, List<Label> columns, Extension extension) {
        this.scoring = scoring;
        this.key = JoinShape.keyPositions(columns, extension.key());
        this.score = columns.indexOf(Scoring.SCORE);
        List<Label> loose = scoring.looseAttributes();
        this.alike =
                Label.concat(extension.open(), loose).stream()
                        .filter(name -> !loose.isEmpty())
                        .mapToInt(columns::indexOf)
                        .filter(position -> position >= 0)
                        .distinct()
                        .toArray();
    }

    /** The bytes of tuples that are grouped at a time; their indexes take about twice as much. */
    static long chunkBytes(PageStore store) {
        return store.workspace().budget() / 8;
    }

    void keep(PageStore tuples, PageSink sink) {
        tuples.forEachChunk(
                chunkBytes(tuples),
                chunk -> {
                    tuples.workspace().enumerated(chunk.rows());
                    sink.add(keep(chunk));
                });
    }

    Page keep(Page tuples) {
        Page contenders = scoring.isBlind() ? tuples : keep(tuples, key, true);
        return alike.length == 0 ? contenders : keep(contenders, alike, false);
    }

    private Page keep(Page tuples, int[] columns, boolean withSlack) {
        if (tuples.rows() <= scoring.limit()) {
            return tuples;
        }
        int limit = (int) scoring.limit();
        Column scores = tuples.column(score);
        ScoredGroups groups = new ScoredGroups(tuples.select(columns), scores);
        BitSet dropped = new BitSet();
        for (int group = 0; group < groups.count(); group++) {
            if (groups.rows(group).length > limit) {
                PriorityQueue<Integer> best = groups.best(group, limit);
                byte[] threshold = Scores.read(scores, best.element());
                for (int row : groups.rows(group)) {
                    if (!withSlack
                            || alike.length == 0
                            || scoring.standing(Scores.read(scores, row), threshold)
                                    != Scores.Standing.CONTENDS) {
                        dropped.set(row);
                    }
                }
                best.forEach(dropped::clear);
            }
        }
        return tuples.filter(row -> !dropped.get(row));
    }
}
