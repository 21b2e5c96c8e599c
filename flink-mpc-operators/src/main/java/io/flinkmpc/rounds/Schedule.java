package io.flinkmpc.rounds;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * When each step runs.
 *
 * @param rounds the steps of each round, in order
 * @param pipes the steps that run inside the writers of their tables, in order
 */
record Schedule(List<List<Step>> rounds, List<Step> pipes) {
    /**
     * Puts each step in the latest round that it can take, but for the early ones. All results then
     * leave from the last round, and replicas and joins exist for as few rounds as possible.
     */
    static Schedule of(int tables, List<Step> all) {
        List<Step> steps = needed(tables, all);
        boolean[] fused = fused(tables, steps);
        int[] round = latest(tables, steps);
        int last = 0;
        for (int index = 0; index < round.length; index++) {
            last = fused[index] ? last : Math.max(last, round[index]);
        }

        List<List<Step>> rounds = new ArrayList<>();
        while (rounds.size() <= last) {
            rounds.add(new ArrayList<>());
        }
        List<Step> pipes = new ArrayList<>();
        // The round of a table's last writer; the scans come before round 0.
        int[] writtenIn = new int[tables];
        Arrays.fill(writtenIn, -1);
        for (int index = 0; index < round.length; index++) {
            Step step = steps.get(index);
            int own;
            if (fused[index]) {
                pipes.add(step);
                own = writtenIn[step.reads().get(0).id()];
            } else {
                own =
                        step.early() && !givesResults(step)
                                ? earliest(step, writtenIn)
                                : last - round[index];
                rounds.get(own).add(step);
            }
            for (Table table : step.writes()) {
                writtenIn[table.id()] = Math.max(writtenIn[table.id()], own);
            }
        }
        return new Schedule(rounds, pipes);
    }

    private static int earliest(Step step, int[] writtenIn) {
        int round = 0;
        for (Table table : step.reads()) {
            round = Math.max(round, writtenIn[table.id()] + table.delay());
        }
        return round;
    }

    private static boolean givesResults(Step step) {
        return step.writes().stream().anyMatch(table -> table.route() == Table.Route.RESULT);
    }

    /** The steps that some result depends on. */
    private static List<Step> needed(int tables, List<Step> steps) {
        boolean[] read = new boolean[tables];
        List<Step> needed = new ArrayList<>();
        for (int index = steps.size() - 1; index >= 0; index--) {
            Step step = steps.get(index);
            if (givesResults(step) || step.writes().stream().anyMatch(table -> read[table.id()])) {
                step.reads().forEach(table -> read[table.id()] = true);
                needed.add(step);
            }
        }
        Collections.reverse(needed);
        return needed;
    }

    /**
     * A pipe stays a step where its table is kept anyway: its output would travel beside that. But
     * all that leads to a probe of side inputs has to run in a scan.
     */
    private static boolean[] fused(int tables, List<Step> steps) {
        int[] readers = new int[tables];
        for (Step step : steps) {
            if (step.kind() != Step.Kind.TAP) {
                step.reads().forEach(table -> readers[table.id()]++);
            }
        }
        boolean[] fused = new boolean[steps.size()];
        boolean[] neededInScan = new boolean[tables];
        for (int index = fused.length - 1; index >= 0; index--) {
            Step step = steps.get(index);
            if (step.work() instanceof Step.Probing
                    || step.writes().stream().anyMatch(table -> neededInScan[table.id()])) {
                if (step.work() instanceof Step.Batch) {
                    throw new IllegalStateException(
                            "Step '" + step.name() + "' cannot run in a scan");
                }
                step.reads().forEach(table -> neededInScan[table.id()] = true);
                fused[index] = true;
            } else {
                fused[index] =
                        step.work() instanceof Step.Streaming
                                && step.reads().get(0).route() == Table.Route.LOCAL
                                && (step.kind() == Step.Kind.TAP
                                        || readers[step.reads().get(0).id()] == 1);
            }
        }
        return fused;
    }

    /** For each step, the least number of rounds that must follow its own. */
    private static int[] latest(int tables, List<Step> steps) {
        int[] neededBy = new int[tables];
        Arrays.fill(neededBy, -1);
        int[] beforeLast = new int[steps.size()];
        for (int index = steps.size() - 1; index >= 0; index--) {
            for (Table table : steps.get(index).writes()) {
                if (neededBy[table.id()] >= 0) {
                    beforeLast[index] =
                            Math.max(beforeLast[index], neededBy[table.id()] + table.delay());
                }
            }
            for (Table table : steps.get(index).reads()) {
                neededBy[table.id()] = Math.max(neededBy[table.id()], beforeLast[index]);
            }
        }
        return beforeLast;
    }
}
