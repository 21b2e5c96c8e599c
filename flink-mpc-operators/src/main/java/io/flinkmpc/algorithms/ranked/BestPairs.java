package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageBuffer;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import javax.annotation.Nullable;

/**
 * One worker's k best extensions of partial results by a child's tuples.
 *
 * <p>A heap holds each partial result with the best tuple that it has not had yet, so n rows and k
 * results take (n + k)·log n steps. Sides that exceed the heap budget meet chunk by chunk, and each
 * pair of chunks stops at the threshold that the earlier ones have set.
 */
final class BestPairs {
    private final Scoring scoring;
    private final Extension extension;
    private final Workspace workspace;
    private final Threshold threshold;
    private final int[] partialKey;
    private final int[] childKey;

    /** Where the results have their score; -1 in the last step, which needs none. */
    private final int resultScore;

    /** The results that were taken without a look at their order. */
    private long unsorted;

    private record Pairing(int row, int place, byte[] score) {}

    BestPairs(Scoring scoring, Extension extension, Workspace workspace) {
        this.scoring = scoring;
        this.extension = extension;
        this.workspace = workspace;
        this.threshold = new Threshold(scoring);
        this.partialKey = JoinShape.keyPositions(extension.partial(), extension.key());
        this.childKey = JoinShape.keyPositions(extension.child(), extension.key());
        this.resultScore = extension.result().indexOf(Scoring.SCORE);
    }

    void run(PageStore partial, PageStore child, PageSink sink) {
        if (resultScore < 0) {
            pair(partial, child, sink);
            return;
        }
        // What later chunks have beaten must not reach the next step.
        PageStore candidates =
                PageStore.of(
                        workspace, extension.result().size(), all -> pair(partial, child, all));
        candidates.forEach(page -> sink.add(page.filter(row -> !isBeaten(page, row))));
    }

    private boolean isBeaten(Page results, int row) {
        return threshold.standingOf(Scores.read(results.column(resultScore), row))
                == Scores.Standing.LOSES;
    }

    private void pair(PageStore partial, PageStore child, PageSink sink) {
        if (partial.rows() == 0) {
            return;
        }
        Shortlist partials = new Shortlist(scoring, extension.partial(), extension);
        Shortlist children = new Shortlist(scoring, extension.child(), extension);
        long bytes = Shortlist.chunkBytes(child);
        Pieces.forEach(
                List.of(child, partial),
                List.of(childKey, partialKey),
                piece -> {
                    for (PageStore chunk : piece.get(0).chunks(bytes)) {
                        Meeting meeting = new Meeting(children.keep(chunk.readAll()), sink);
                        workspace.enumerated(chunk.rows());
                        piece.get(1).forEachChunk(bytes, page -> meeting.add(partials.keep(page)));
                    }
                });
    }

    /** A chunk of the child's tuples, which takes chunks of partial results. */
    private final class Meeting implements PageSink {
        private final Page tuples;
        private final Column tupleScores;
        private final ScoredGroups groups;
        private final PageSink sink;
        private final int partialScore = extension.partial().indexOf(Scoring.SCORE);
        private final int assumed = extension.partial().indexOf(extension.best());
        private final int[] partialRows = new int[Page.ROWS];
        private final int[] tupleRows = new int[Page.ROWS];
        private final Column scores = new Column();
        private int count;

        Meeting(Page tuples, PageSink sink) {
            this.tuples = tuples;
            this.tupleScores = tuples.column(extension.child().indexOf(Scoring.SCORE));
            this.groups = new ScoredGroups(tuples.select(childKey), tupleScores);
            this.sink = sink;
        }

        @Override
        public void add(Page partial) {
            workspace.enumerated(partial.rows());
            int[] found = groups.find(partial.select(partialKey));
            long pairs = 0;
            for (int group : found) {
                pairs += group < 0 ? 0 : groups.rows(group).length;
            }
            if (scoring.isBlind() || pairs <= scoring.limit() - unsorted) {
                unsorted += pairs;
                takeAll(partial, found);
            } else {
                takeBest(partial, found);
            }
            pass(partial);
        }

        private void takeAll(Page partial, int[] found) {
            for (int row = 0; row < found.length; row++) {
                if (found[row] >= 0) {
                    for (int tuple : groups.rows(found[row])) {
                        take(
                                partial,
                                row,
                                tuple,
                                resultScore < 0 ? null : score(partial, row, tuple));
                    }
                }
            }
        }

        private void takeBest(Page partial, int[] found) {
            PriorityQueue<Pairing> next =
                    new PriorityQueue<>(
                            Comparator.comparing(Pairing::score, Arrays::compareUnsigned));
            for (int row = 0; row < found.length; row++) {
                if (found[row] >= 0) {
                    next.add(
                            new Pairing(
                                    row, 0, score(partial, row, groups.bestFirst(found[row])[0])));
                }
            }
            threshold.startRun();
            while (!next.isEmpty()
                    && threshold.standingOf(next.element().score) == Scores.Standing.CONTENDS) {
                Pairing best = next.remove();
                int[] group = groups.bestFirst(found[best.row]);
                threshold.add(best.score);
                take(partial, best.row, group[best.place], best.score);
                int place = best.place + 1;
                if (place < group.length) {
                    next.add(new Pairing(best.row, place, score(partial, best.row, group[place])));
                }
            }
        }

        private byte[] score(Page partial, int row, int tuple) {
            return scoring.scores()
                    .join(
                            partial.column(partialScore),
                            row,
                            assumed < 0 ? null : partial.column(assumed),
                            tupleScores,
                            tuple);
        }

        private void take(Page partial, int row, int tuple, @Nullable byte[] score) {
            partialRows[count] = row;
            tupleRows[count++] = tuple;
            if (score != null) {
                scores.addBytes(score, 0, score.length);
            }
            if (count == Page.ROWS || scores.footprint() > PageBuffer.LARGEST) {
                pass(partial);
            }
        }

        private void pass(Page partial) {
            workspace.checkCancelled();
            workspace.enumerated(count);
            List<Label> columns = new ArrayList<>(List.of(Scoring.SCORE));
            columns.addAll(extension.partial());
            columns.addAll(extension.child());
            sink.add(
                    new Page(count, scores)
                            .with(partial.view(partialRows, count))
                            .with(tuples.view(tupleRows, count))
                            .select(JoinShape.positions(columns, extension.result())));
            scores.clear();
            count = 0;
        }
    }
}
