package io.flinkmpc.planner.lower;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.planner.cost.Cost;
import io.flinkmpc.planner.plan.Adaptive;
import io.flinkmpc.planner.plan.Join;
import io.flinkmpc.planner.plan.PlanNode;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Lowers an {@link Adaptive} operator: the choice of the cheapest option, the routing of the tuples
 * to it, and the steps of every alternative. A subclass adds the steps of one kind of statistics,
 * and prices the alternatives by them.
 */
abstract class AdaptiveSteps {
    private static final String CHOOSE = "choose the algorithm";

    final PlanNode node;
    final Adaptive adaptive;
    final Joins joins;
    final PlanBuilder plan;
    private final Lowering lowering;

    /**
     * One way to run an alternative.
     *
     * @param variant follows the alternative's name in the report
     * @param parameters what the workers need to know of it, such as the shares of a grid
     */
    record Option(int alternative, Cost cost, String variant, List<Double> parameters) {
        Option(int alternative, Cost cost) {
            this(alternative, cost, "", List.of());
        }
    }

    /**
     * What the statistics show.
     *
     * @param options those that suit the data
     * @param loadBound the highest peak load that may be chosen
     * @param findings the statistics in words
     */
    record Prices(List<Option> options, double loadBound, String findings) {
        static final Prices OF_AN_EMPTY_JOIN = new Prices(List.of(), 0, "that a relation is empty");
    }

    /** Sends a worker's tuples of one relation to an alternative. */
    interface Router {
        void send(Worker worker, int relation, List<Double> parameters);
    }

    /**
     * An alternative, ready for its tuples.
     *
     * @param entrances for each relation, the tables that the router writes
     * @param steps adds the steps that read those
     */
    record Branch(IntFunction<List<Table>> entrances, Router router, Runnable steps) {}

    AdaptiveSteps(Lowering lowering, PlanNode node) {
        this.lowering = lowering;
        this.node = node;
        this.adaptive = (Adaptive) node.operator();
        this.joins = lowering.joins(node);
        this.plan = lowering.plan();
    }

    static void write(Lowering lowering, PlanNode node, Destination destination) {
        AdaptiveSteps operator =
                switch (((Adaptive) node.operator()).statistics()) {
                    case SAMPLES -> new BySamples(lowering, node);
                    case COUNTS -> new ByCounts(lowering, node);
                    case SKETCHES -> new BySketches(lowering, node);
                };
        List<Branch> branches = new ArrayList<>();
        for (Adaptive.Alternative alternative : operator.adaptive.alternatives()) {
            PlanNode top = node.inputs().get(branches.size());
            Destination counted = lowering.counted(top, destination);
            lowering.within(
                    top,
                    () -> branches.add(operator.branch(branches.size(), alternative, counted)));
        }
        operator.addChoice(branches);
        for (int number = 0; number < branches.size(); number++) {
            PlanNode top = node.inputs().get(number);
            Runnable steps = branches.get(number).steps;
            if (lowering.chosen(node).orElse(number) == number) {
                lowering.within(top, steps);
            } else {
                operator.plan.unused(() -> lowering.within(top, steps));
            }
        }
    }

    abstract Prices prices(Worker worker);

    /** Makes the tables of an alternative. */
    abstract Branch branch(int number, Adaptive.Alternative alternative, Destination destination);

    /** Adds the steps that choose and route, in one of the two ways below. */
    abstract void addChoice(List<Branch> branches);

    /** Passes on the statistics that the chosen alternative needs. */
    void publish(Worker worker, Adaptive.Alternative chosen) {}

    /** Where all workers have the statistics, each comes to the same decision by itself. */
    final void chooseAtEveryWorker(
            List<Relation> relations,
            List<Table> statistics,
            List<Table> published,
            List<Branch> branches) {
        List<Table> writes = new ArrayList<>(published);
        IntStream.range(0, relations.size())
                .forEach(index -> writes.addAll(entrances(branches, index)));
        Consumer<Worker> work =
                worker -> {
                    Option chosen = choose(worker);
                    for (int index = 0; index < relations.size(); index++) {
                        branches.get(chosen.alternative)
                                .router
                                .send(worker, index, chosen.parameters);
                    }
                };
        plan.step(CHOOSE, Relation.concat(Relation.tables(relations), statistics), writes, work);
    }

    /**
     * Otherwise worker 0 broadcasts one row: the number of the alternative, and its parameters. A
     * row of zeros is not sent, so an operator that gets no tuples sends nothing.
     */
    final void chooseAtOneWorker(List<Table> statistics, Table decision, List<Table> published) {
        Consumer<Worker> work =
                worker -> {
                    if (worker.index() == 0) {
                        Option chosen = choose(worker);
                        double[] row = new double[decision.width()];
                        row[0] = chosen.alternative;
                        for (int index = 0; index < chosen.parameters.size(); index++) {
                            row[1 + index] = chosen.parameters.get(index);
                        }
                        if (Arrays.stream(row).anyMatch(value -> value != 0)) {
                            worker.write(decision).add(Page.ofReals(row));
                        }
                    }
                };
        plan.step(CHOOSE, statistics, Relation.concat(published, List.of(decision)), work);
    }

    /**
     * Follows that row, in a step for each relation, as the pipes of a step are all open at once.
     */
    final void route(
            List<Relation> relations,
            Table decision,
            List<Table> published,
            List<Branch> branches) {
        for (int index = 0; index < relations.size(); index++) {
            int relation = index;
            plan.step(
                    "route to the chosen algorithm",
                    Relation.concat(List.of(relations.get(index).table(), decision), published),
                    entrances(branches, index),
                    worker -> {
                        Branch chosen = branches.get((int) row(worker, decision)[0]);
                        chosen.router.send(worker, relation, parameters(worker, decision));
                    });
        }
    }

    static List<Double> parameters(Worker worker, Table decision) {
        return Arrays.stream(row(worker, decision)).skip(1).boxed().toList();
    }

    /** A branch whose tuples stay at their workers, in copies with some of the columns. */
    final Branch onCopies(
            List<Relation> relations,
            Function<Relation, List<Label>> columns,
            Consumer<List<Relation>> steps) {
        List<Relation> copies =
                relations.stream().map(own -> Relation.local(plan, columns.apply(own))).toList();
        Router router =
                (worker, index, parameters) -> {
                    int[] kept = relations.get(index).positions(copies.get(index).columns());
                    PageSink sink = worker.write(copies.get(index).table());
                    worker.read(relations.get(index).table())
                            .forEach(page -> sink.add(page.select(kept)));
                };
        return new Branch(
                index -> List.of(copies.get(index).table()), router, () -> steps.accept(copies));
    }

    /** Adds the steps of an alternative's plan, over its own copies of the relations. */
    final void lower(int alternative, List<Relation> copies, Destination destination) {
        lowering.with(adaptive.relations(), copies).stream(
                node.inputs().get(alternative), destination);
    }

    private static double[] row(Worker worker, Table decision) {
        Page rows = worker.read(decision).readAll();
        return rows.rows() == 0 ? new double[decision.width()] : rows.reals(0, 0);
    }

    private static List<Table> entrances(List<Branch> branches, int relation) {
        return branches.stream().flatMap(own -> own.entrances.apply(relation).stream()).toList();
    }

    private Option choose(Worker worker) {
        Prices prices = worker.derive(this, Prices.class, () -> prices(worker));
        Option chosen =
                Cost.cheapest(prices.options, Option::cost, prices.loadBound)
                        .orElse(new Option(0, Cost.NONE));
        publish(worker, adaptive.alternatives().get(chosen.alternative));
        if (worker.index() == 0) {
            report(worker.facts(), prices, chosen);
        }
        return chosen;
    }

    private void report(Facts facts, Prices prices, Option chosen) {
        StringJoiner text = new StringJoiner("; ", "[", "]").setEmptyValue("");
        Map<String, Double> loads = new LinkedHashMap<>();
        for (Option option : prices.options) {
            boolean isTaken = option.equals(chosen);
            double load = option.cost.peakLoad();
            String name = adaptive.alternatives().get(option.alternative).name() + option.variant;
            String remark = load > prices.loadBound ? ", over the load bound" : "";
            text.add(name + ": " + option.cost.describe() + (isTaken ? ", taken" : remark));
            // A fallback has no load to predict, and may hold an adaptive operator that has.
            if (load > 0 && chosen.cost.peakLoad() > 0) {
                String algorithm =
                        Join.algorithms(node.inputs().get(option.alternative).nodes()).get(0);
                loads.merge(algorithm, load, (earlier, own) -> isTaken ? own : earlier);
            }
        }
        loads.forEach((algorithm, load) -> facts.add(Facts.PREDICTED + algorithm, load));
        int id = lowering.physical().idOf(node);
        facts.put(Facts.CHOSEN + id, Integer.toString(chosen.alternative));
        facts.put(Facts.MEASURED + id, prices.findings);
        facts.put(Facts.PRICES + id, text.toString());
    }
}
