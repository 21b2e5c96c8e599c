package io.flinkmpc.rounds;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.annotation.Internal;

/** Collects the tables and steps of a plan. A table's writers are added before its readers. */
@Internal
public final class PlanBuilder {
    private final int workers;
    private final List<Table> tables = new ArrayList<>();
    private final List<Table> inputs = new ArrayList<>();
    private final List<Step> steps = new ArrayList<>();
    private String phase = "";

    public PlanBuilder(int workers) {
        if (workers < 1) {
            throw new IllegalArgumentException("A plan needs at least one worker, not " + workers);
        }
        this.workers = workers;
    }

    public int workers() {
        return workers;
    }

    /** The next input of the plan, which a {@link Feed} spreads evenly over the workers. */
    public Table input(int width) {
        return input(width, Table.Route.SENT);
    }

    /** The next input, spread evenly if its route is {@code SENT} and else broadcast. */
    public Table input(int width, Table.Route route) {
        Table table = table(width, route);
        inputs.add(table);
        return table;
    }

    public Table table(int width, Table.Route route) {
        Table table = new Table(tables.size(), width, route);
        tables.add(table);
        return table;
    }

    /** Runs an action whose steps have a phase before their names. */
    public void phase(String name, Runnable action) {
        String outer = phase;
        phase = name + ": ";
        action.run();
        phase = outer;
    }

    /**
     * Adds a step. Its work must depend on nothing but the tables that it reads, since a restarted
     * worker has to agree with those that were not restarted.
     *
     * @param name how the step appears in the name of its round; empty for a minor one
     */
    public void step(String name, List<Table> reads, List<Table> writes, Consumer<Worker> work) {
        String full = name.isEmpty() ? "" : phase + name;
        steps.add(new Step(full, List.copyOf(reads), List.copyOf(writes), work));
    }

    /** Gives the report a text that is known at planning time. */
    public void note(String name, String text) {
        step(
                "",
                List.of(),
                List.of(table(0, Table.Route.RESULT)),
                worker -> worker.facts().put(name, text));
    }

    /** Has worker 0 tell the report about a broadcast table, in the last round. */
    public void observe(Table broadcast, Consumer<Worker> observer) {
        step(
                "",
                List.of(broadcast),
                List.of(table(0, Table.Route.RESULT)),
                worker -> {
                    if (worker.index() == 0) {
                        observer.accept(worker);
                    }
                });
    }

    /** Packs the steps into rounds, leaving out those that no result depends on. */
    public Plan build() {
        return new Plan(workers, List.copyOf(tables), List.copyOf(inputs), schedule());
    }

    /**
     * Puts each step in the latest round that it can take. All results then leave from the last
     * round, and what is passed along meanwhile is input, not its larger replicas or joins.
     */
    private List<List<Step>> schedule() {
        int[] neededBy = new int[tables.size()];
        Arrays.setAll(neededBy, id -> tables.get(id).route() == Table.Route.RESULT ? 0 : -1);
        List<List<Step>> rounds = new ArrayList<>();
        for (int index = steps.size() - 1; index >= 0; index--) {
            Step step = steps.get(index);
            int beforeLast = -1;
            for (Table table : step.writes()) {
                if (neededBy[table.id()] >= 0) {
                    beforeLast = Math.max(beforeLast, neededBy[table.id()] + table.delay());
                }
            }
            if (beforeLast >= 0) {
                for (Table table : step.reads()) {
                    neededBy[table.id()] = Math.max(neededBy[table.id()], beforeLast);
                }
                while (rounds.size() <= beforeLast) {
                    rounds.add(new ArrayList<>());
                }
                rounds.get(beforeLast).add(0, step);
            }
        }
        Collections.reverse(rounds);
        return rounds;
    }
}
