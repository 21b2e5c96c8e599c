package io.flinkmpc.rounds;

import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.annotation.Internal;

/**
 * A chain of rounds on exactly p workers. Feeds send to round 0, each round sends to the next, and
 * the last gives the result.
 *
 * <p>A round has one way in and one way out, because each further blocking output of a Flink task
 * claims hundreds of network buffers. So a worker sends to itself what a later round needs, and
 * that counts as load like everything else.
 */
@Internal
public final class Plan {
    private static final int STEPS_IN_A_NAME = 2;

    private final int workers;
    private final List<Table> inputs;
    private final List<Table> tables;
    private final List<List<Step>> rounds;
    private final int[] lastRead;

    Plan(int workers, List<Table> tables, List<Table> inputs, List<List<Step>> rounds) {
        this.workers = workers;
        this.tables = tables;
        this.inputs = inputs;
        this.rounds = rounds;
        this.lastRead = new int[tables.size()];
        Arrays.fill(lastRead, -1);
        for (int round = 0; round < rounds.size(); round++) {
            for (Step step : rounds.get(round)) {
                for (Table table : step.reads()) {
                    lastRead[table.id()] = round;
                }
            }
        }
    }

    public int workers() {
        return workers;
    }

    /** The name of each round, made of what the workers do in it. */
    public List<String> rounds() {
        return rounds.stream().map(Plan::name).toList();
    }

    /**
     * Opens one of the senders of an input.
     *
     * @param sender a number below 65,536 that no other sender of this input has
     */
    public Feed feed(int input, int sender, Consumer<Block> exchange) {
        return new Feed(inputs.get(input), workers, sender, exchange);
    }

    /**
     * Opens the work of one worker in one round, counted from 0.
     *
     * @param exchange takes the blocks for the next round; unused in the last
     * @param results takes the result pages; used in the last round only
     */
    public RoundWork open(
            int round,
            int worker,
            Workspace workspace,
            Consumer<Block> exchange,
            PageSink results) {
        return new RoundWork(this, round, worker, workspace, exchange, results);
    }

    List<Step> steps(int round) {
        return rounds.get(round);
    }

    Table table(int id) {
        return tables.get(id);
    }

    boolean isReadAfter(int table, int round) {
        return lastRead[table] > round;
    }

    private static String name(List<Step> steps) {
        List<String> names =
                steps.stream().map(Step::name).filter(name -> !name.isEmpty()).distinct().toList();
        if (names.isEmpty()) {
            return "pass tuples on";
        }
        int shown = Math.min(STEPS_IN_A_NAME, names.size());
        String rest = names.size() > shown ? " and " + (names.size() - shown) + " more" : "";
        return String.join("; ", names.subList(0, shown)) + rest;
    }
}
