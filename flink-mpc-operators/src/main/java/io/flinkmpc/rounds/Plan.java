package io.flinkmpc.rounds;

import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.Workspace;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * Rounds on exactly p workers. Scans and rounds send to later rounds, as an {@link ExchangeRouting}
 * says, and the last round gives the result.
 */
@Internal
public final class Plan {
    private static final int STEPS_IN_A_NAME = 2;

    /** The name under which what scans get from one another is reported, as a first round. */
    public static final String TO_SCANS = "send keys and build sides to the scans";

    private final int workers;
    private final List<Table> inputs;
    private final List<Table> tables;
    private final Schedule schedule;
    private final Volumes volumes;
    private final long resultsNeeded;
    private final Map<Integer, List<Integer>> results;
    private final Set<Integer> operators;

    /** By side table, the input whose scan reads it. */
    private final Map<Integer, Integer> scanOfSide = new HashMap<>();

    private final List<BitSet> readIn = new ArrayList<>();
    private final Map<Integer, List<Integer>> pipesOfTable = new HashMap<>();

    Plan(
            int workers,
            List<Table> tables,
            List<Table> inputs,
            Schedule schedule,
            Volumes volumes,
            long resultsNeeded,
            Map<Integer, List<Integer>> results,
            Set<Integer> operators) {
        this.results = results;
        this.operators = operators;
        this.resultsNeeded = resultsNeeded;
        this.volumes = volumes;
        this.workers = workers;
        this.tables = tables;
        this.inputs = inputs;
        this.schedule = schedule;
        tables.forEach(table -> readIn.add(new BitSet()));
        for (int round = 0; round < schedule.rounds().size(); round++) {
            for (Step step : steps(round)) {
                for (Table table : step.reads()) {
                    readIn.get(table.id()).set(round);
                }
            }
        }
        for (int pipe = 0; pipe < schedule.pipes().size(); pipe++) {
            pipesOfTable
                    .computeIfAbsent(pipe(pipe).reads().get(0).id(), id -> new ArrayList<>())
                    .add(pipe);
        }
        for (int input = 0; input < inputs.size(); input++) {
            findSides(inputs.get(input), input);
        }
    }

    private void findSides(Table inScan, int input) {
        for (int pipe : pipesOf(inScan)) {
            pipe(pipe).reads().stream().skip(1).forEach(side -> scanOfSide.put(side.id(), input));
            pipe(pipe).writes().forEach(written -> findSides(written, input));
        }
    }

    /** Whether any scan waits for another. */
    public boolean sendsToScans() {
        return !scanOfSide.isEmpty();
    }

    /** The input whose scan reads a table, or -1. */
    int scanReading(Table table) {
        return scanOfSide.getOrDefault(table.id(), -1);
    }

    public int workers() {
        return workers;
    }

    public Volumes volumes() {
        return volumes;
    }

    /** The results after which a worker may stop. */
    long resultsNeeded() {
        return resultsNeeded;
    }

    /** Whether an operator has counts of its own, and is not just a part of another's steps. */
    public boolean counts(int operator) {
        return operators.contains(operator);
    }

    /** The operators whose result a table is. */
    List<Integer> operatorsOf(Table table) {
        return results.getOrDefault(table.id(), List.of());
    }

    /** The number of inputs. */
    public int inputs() {
        return inputs.size();
    }

    /** The rounds as users see them, with {@link #TO_SCANS} where there is such a thing. */
    public List<String> reportedRounds() {
        return Stream.concat(
                        Stream.of(TO_SCANS).filter(unused -> sendsToScans()), rounds().stream())
                .toList();
    }

    /** The name of each round, made of what the workers do in it. */
    public List<String> rounds() {
        return schedule.rounds().stream().map(Plan::name).toList();
    }

    /**
     * Whether a round's work is about that of reading its input, so that one task can play several
     * workers where they receive little.
     */
    public boolean isElastic(int round) {
        return (round < schedule.rounds().size() - 1
                        || volumes.isLastLeftToScheduler()
                        || Double.isFinite(volumes.lastRound()))
                && steps(round).stream().noneMatch(step -> step.kind() == Step.Kind.GROWING);
    }

    /** Opens one of the senders of an input. */
    public Feed feed(int input, Feed.Task task, Exchange exchange) {
        return new Feed(this, input, task, exchange);
    }

    /**
     * Opens the work of one worker in one round, counted from 0.
     *
     * @param results takes the result pages; used in the last round only
     * @param derived the values that workers of this round have derived in this thread
     */
    public RoundWork open(
            int round,
            int worker,
            Workspace workspace,
            Exchange exchange,
            PageSink results,
            Map<Object, Object> derived) {
        return new RoundWork(this, round, worker, workspace, exchange, results, derived);
    }

    List<Step> steps(int round) {
        return schedule.rounds().get(round);
    }

    Table table(int id) {
        return tables.get(id);
    }

    Table input(int input) {
        return inputs.get(input);
    }

    Step pipe(int number) {
        return schedule.pipes().get(number);
    }

    /** The numbers of the pipes that run inside the writers of a table. */
    List<Integer> pipesOf(Table table) {
        return pipesOfTable.getOrDefault(table.id(), List.of());
    }

    /** The first round after a given one that reads a table, or -1. The scans are round -1. */
    int nextRead(int table, int round) {
        return readIn.get(table).nextSetBit(round + 1);
    }

    private static String name(List<Step> steps) {
        Step.Prominence highest =
                steps.stream()
                        .map(Step::prominence)
                        .min(Comparator.naturalOrder())
                        .orElse(Step.Prominence.MINOR);
        if (highest == Step.Prominence.UNUSED) {
            return "for an alternative that was not taken";
        }
        List<String> names =
                steps.stream()
                        .filter(step -> step.prominence() == highest)
                        .map(Step::name)
                        .filter(name -> !name.isEmpty())
                        .distinct()
                        .toList();
        if (names.isEmpty()) {
            return "forward tuples";
        }
        int shown = Math.min(STEPS_IN_A_NAME, names.size());
        String rest = names.size() > shown ? " and " + (names.size() - shown) + " more" : "";
        return String.join("; ", names.subList(0, shown)) + rest;
    }
}
