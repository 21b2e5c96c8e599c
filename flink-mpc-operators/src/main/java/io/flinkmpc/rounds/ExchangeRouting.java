package io.flinkmpc.rounds;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntUnaryOperator;
import org.apache.flink.annotation.Internal;

/**
 * The way of each table from its writers to its readers.
 *
 * <p>A stage sends to two rounds at the most, because each blocking output of a Flink task claims
 * hundreds of network buffers. One is the first round that needs any of its tables, and the other
 * the one that spares the weightiest tables a stop. A table that is needed in neither stops at the
 * later one that it can take, is passed on from there, and counts as load each time.
 *
 * @param scans a stage for each group of inputs that one scan reads
 * @param sizedByInput the rounds whose work can be about the size of the input: those that get
 *     tuples, and not just statistics, straight from a scan, and those with a bounded join
 */
@Internal
public record ExchangeRouting(List<Stage> scans, List<Stage> rounds, Set<Integer> sizedByInput)
        implements Serializable {
    /** What getting nearer to its reader is worth to a table, beside the 1 of getting there. */
    private static final double PART_OF_THE_WAY = 0.25;

    /**
     * One scan or round.
     *
     * @param roundOfTable for each table that leaves it, the round that the table goes to, or a
     *     negative number for a scan
     * @param outputs the rounds that it sends to, ascending
     * @param calls the elastic rounds that learn from it which workers each task has to play
     */
    public record Stage(
            Map<Integer, Integer> roundOfTable, List<Integer> outputs, List<Integer> calls)
            implements Serializable {
        /** The inputs whose scans it sends to. */
        public List<Integer> scans() {
            return roundOfTable.values().stream()
                    .filter(to -> to < 0)
                    .map(ExchangeRouting::scanOf)
                    .distinct()
                    .toList();
        }
    }

    /** The input for a negative number of a stage, and the other way round. */
    public static int scanOf(int number) {
        return -1 - number;
    }

    /**
     * Lets tables skip the rounds that do not read them.
     *
     * @param outputs for a scan's first input, the most outputs that the scan should have
     */
    public static ExchangeRouting skipping(
            Plan plan, List<List<Integer>> inputsOfScan, IntUnaryOperator outputs) {
        return new Search(plan, true).run(inputsOfScan, outputs);
    }

    /** Has all scans send to round 0, and each round to the next, with one task a worker. */
    public static ExchangeRouting chain(Plan plan, List<List<Integer>> inputsOfScan) {
        return new Search(plan, false).run(inputsOfScan, input -> 1);
    }

    /** Goes through the stages in order, and keeps track of the tables that stop at each. */
    private static final class Search {
        private final Plan plan;
        private final boolean skips;
        private final List<Set<Table>> arriving = new ArrayList<>();
        private final BitSet called = new BitSet();

        Search(Plan plan, boolean skips) {
            this.plan = plan;
            this.skips = skips;
            plan.rounds().forEach(name -> arriving.add(new LinkedHashSet<>()));
        }

        ExchangeRouting run(List<List<Integer>> inputsOfScan, IntUnaryOperator outputs) {
            List<Stage> scans = new ArrayList<>();
            for (List<Integer> inputs : inputsOfScan) {
                Set<Table> present = new LinkedHashSet<>();
                inputs.forEach(input -> addWithPipes(plan.input(input), present));
                scans.add(leave(-1, present, outputs.applyAsInt(inputs.get(0))));
            }
            Set<Integer> sizedByInput = new TreeSet<>();
            for (Stage scan : scans) {
                scan.roundOfTable.forEach(
                        (table, round) -> {
                            if (round >= 0 && plan.table(table).weight() >= 1) {
                                sizedByInput.add(round);
                            }
                        });
            }
            List<Stage> rounds = new ArrayList<>();
            for (Set<Table> arrived : arriving) {
                Set<Table> present = new LinkedHashSet<>(arrived);
                for (Step step : plan.steps(rounds.size())) {
                    if (step.kind() == Step.Kind.BOUNDED) {
                        sizedByInput.add(rounds.size());
                    }
                    step.writes().forEach(table -> addWithPipes(table, present));
                }
                rounds.add(leave(rounds.size(), present, 2));
            }
            return new ExchangeRouting(List.copyOf(scans), List.copyOf(rounds), sizedByInput);
        }

        private void addWithPipes(Table written, Set<Table> present) {
            present.add(written);
            for (int pipe : plan.pipesOf(written)) {
                plan.pipe(pipe).writes().forEach(table -> addWithPipes(table, present));
            }
        }

        private Stage leave(int round, Set<Table> present, int mostOutputs) {
            Map<Integer, Integer> roundOfTable = new TreeMap<>();
            Map<Table, Integer> needs = new LinkedHashMap<>();
            for (Table table : present) {
                int need = plan.nextRead(table.id(), round);
                if (need >= 0) {
                    needs.put(table, need);
                } else if (plan.scanReading(table) >= 0) {
                    roundOfTable.put(table.id(), scanOf(plan.scanReading(table)));
                }
            }
            int toScans = Set.copyOf(roundOfTable.values()).size();
            List<Integer> outputs =
                    toScans > 0 && needs.isEmpty()
                            ? List.of()
                            : outputs(round, needs).stream()
                                    .limit(Math.max(1, mostOutputs - toScans))
                                    .toList();
            needs.forEach(
                    (table, need) -> {
                        int far = outputs.get(outputs.size() - 1);
                        int stop = far <= need ? far : outputs.get(0);
                        roundOfTable.put(table.id(), stop);
                        arriving.get(stop).add(table);
                    });
            List<Integer> calls =
                    outputs.stream()
                            .filter(later -> skips && plan.isElastic(later) && !called.get(later))
                            .toList();
            calls.forEach(called::set);
            return new Stage(roundOfTable, outputs, calls);
        }

        private List<Integer> outputs(int round, Map<Table, Integer> needs) {
            if (round == arriving.size() - 1) {
                return List.of();
            }
            if (!skips || needs.isEmpty()) {
                return List.of(round + 1);
            }
            int near = Collections.min(needs.values());
            return new TreeSet<>(needs.values())
                    .tailSet(near, false).stream()
                            .max(Comparator.comparingDouble(far -> saving(needs, near, far)))
                            .map(far -> List.of(near, far))
                            .orElse(List.of(near));
        }

        private static double saving(Map<Table, Integer> needs, int near, int far) {
            double saving = 0;
            for (Map.Entry<Table, Integer> entry : needs.entrySet()) {
                int need = entry.getValue();
                if (need >= far) {
                    double part = need == far ? 1 : PART_OF_THE_WAY * (far - near) / (need - near);
                    saving += part * entry.getKey().weight();
                }
            }
            return saving;
        }
    }
}
