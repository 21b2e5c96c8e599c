package io.flinkmpc.local.sorted;

import io.flinkmpc.local.NamedPage;
import io.flinkmpc.local.grouping.GroupSums;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * Sums, for each asking tuple, the terms of the tuples that pass its comparisons.
 *
 * <p>Comparisons of one value give a run of sorted tuples. With several values this is a range
 * tree, built one level at a time: the run for the first value is cut into aligned blocks, and each
 * block is a key under which the other values are looked up. Each value costs another logarithm.
 */
@Internal
public final class RunGatherer {
    /** So many blocks make one of the next level. */
    private static final int FAN_OUT = 8;

    /** Where no key has more tuples than this, searching for all values at once is faster. */
    private static final int SMALL_GROUP = 128;

    private static final Label BLOCK = Label.statistic("block");

    private final List<Label> key;
    private final Map<Label, Annotation> sums;
    private final Workspace workspace;
    private final SortedRuns runs;
    private final RunSums runSums;
    private final List<SortedRuns.Probe> own;
    private final List<SortedRuns.Probe> deferred;

    /** Takes the columns to sum, each with its semiring. */
    public RunGatherer(
            NamedPage tuples,
            List<Label> key,
            List<SortedRuns.Probe> probes,
            Map<Label, Annotation> sums,
            Workspace workspace) {
        this.key = key;
        this.sums = sums;
        this.workspace = workspace;
        this.runs = new SortedRuns(tuples, key, probes, workspace);
        this.runSums =
                new RunSums(
                        runs.tuples().select(List.copyOf(sums.keySet())),
                        runs.starts(),
                        List.copyOf(sums.values()));
        int[] starts = runs.starts();
        boolean small =
                IntStream.range(1, starts.length)
                        .allMatch(at -> starts[at] - starts[at - 1] <= SMALL_GROUP);
        this.own = probes.stream().filter(probe -> small || runs.isSortedFor(probe)).toList();
        this.deferred = probes.stream().filter(probe -> !own.contains(probe)).toList();
    }

    /** Adds the sums for row i of {@code asking} to row {@code targets[i]} of the totals. */
    public void gather(NamedPage asking, int[] targets, GroupSums totals) {
        int[] groups = runs.find(asking.select(key));
        IntStream.Builder open = IntStream.builder();
        runs.aim(own, asking);
        for (int next = 0; next < groups.length; next++) {
            int row = next;
            runs.search(
                    row,
                    groups[row],
                    (from, to) -> {
                        if (!deferred.isEmpty()) {
                            open.add(row).add(from).add(to);
                            return true;
                        }
                        runSums.addTo(totals, targets[row], groups[row], from, to);
                        return !sums.isEmpty();
                    });
        }
        int[] triples = open.build().toArray();
        for (long size = 1; triples.length > 0; size *= FAN_OUT) {
            triples = new Level(size, asking, targets, totals).answer(triples);
        }
    }

    /** The blocks of one size. */
    private final class Level {
        private final NamedPage asking;
        private final int[] targets;
        private final GroupSums totals;
        private final RunGatherer blocks;
        private final int[] rows = new int[Math.max(Page.ROWS, runs.tuples().rows())];
        private final Column asked = new Column();

        Level(long size, NamedPage asking, int[] targets, GroupSums totals) {
            this.asking = asking;
            this.targets = targets;
            this.totals = totals;
            long[] blockOfRow = new long[runs.tuples().rows()];
            Arrays.setAll(blockOfRow, row -> row / size);
            this.blocks =
                    new RunGatherer(
                            runs.tuples().replacing(BLOCK, Column.ofWords(blockOfRow)),
                            List.of(BLOCK),
                            deferred,
                            sums,
                            workspace);
        }

        /**
         * Answers the ends of some runs, each a row, a first block and an end, and returns their
         * middles in blocks of the next level.
         */
        int[] answer(int[] triples) {
            IntStream.Builder middles = IntStream.builder();
            for (int at = 0; at < triples.length; at += 3) {
                int from = triples[at + 1];
                int to = triples[at + 2];
                while (from < to && from % FAN_OUT != 0) {
                    ask(triples[at], from++);
                }
                while (from < to && to % FAN_OUT != 0) {
                    ask(triples[at], --to);
                }
                if (from < to) {
                    middles.add(triples[at]).add(from / FAN_OUT).add(to / FAN_OUT);
                }
            }
            flush();
            return middles.build().toArray();
        }

        private void ask(int row, int block) {
            rows[asked.size()] = row;
            asked.addWord(block);
            if (asked.size() == rows.length) {
                flush();
            }
        }

        private void flush() {
            List<Label> probing =
                    deferred.stream().map(SortedRuns.Probe::probing).distinct().toList();
            Page values = asking.select(probing).view(rows, asked.size());
            blocks.gather(
                    new NamedPage(probing, values).with(BLOCK, asked),
                    Arrays.stream(rows, 0, asked.size()).map(row -> targets[row]).toArray(),
                    totals);
            asked.clear();
        }
    }
}
