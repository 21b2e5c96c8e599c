package io.flinkmpc.algorithms.ranked;

import java.util.Arrays;
import java.util.PriorityQueue;

/**
 * A score that k of the results so far have or beat. Results come in sorted runs, of which it keeps
 * so few scores that its memory does not depend on k.
 */
final class Threshold {
    private static final int MOST_MARKS = 4096;

    private final Scoring scoring;

    /** Each mark stands for this many results that are no worse. */
    private final long stride;

    private final long needed;
    private final PriorityQueue<byte[]> marks =
            new PriorityQueue<>((left, right) -> Arrays.compareUnsigned(right, left));
    private long unmarked;

    Threshold(Scoring scoring) {
        this.scoring = scoring;
        stride = (scoring.limit() - 1) / MOST_MARKS + 1;
        needed = (scoring.limit() - 1) / stride + 1;
    }

    void startRun() {
        unmarked = 0;
    }

    /** Counts a result, which is no better than those before it in its run. */
    void add(byte[] score) {
        if (++unmarked == stride) {
            unmarked = 0;
            marks.add(score);
            if (marks.size() > needed) {
                marks.remove();
            }
        }
    }

    Scores.Standing standingOf(byte[] score) {
        return marks.size() < needed
                ? Scores.Standing.CONTENDS
                : scoring.standing(score, marks.element());
    }
}
