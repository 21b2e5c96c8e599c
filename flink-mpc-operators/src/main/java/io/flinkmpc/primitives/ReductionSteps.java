package io.flinkmpc.primitives;

import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Adds the steps of a {@link SemiJoinReduction} to a plan. */
final class ReductionSteps {
    /** The column with the number of the parent's tuples that a tuple joins with. */
    private static final Label PARENTS = Label.statistic("parents");

    private static final Label MATCHES = Label.statistic("matches");
    private static final Label TERM = Label.statistic("term");

    private final PlanBuilder plan;
    private final JoinTree tree;

    /** Each relation as the steps so far have left it. */
    private final List<Relation> relations;

    ReductionSteps(PlanBuilder plan, List<Relation> inputs, JoinTree tree) {
        this.plan = plan;
        this.tree = tree;
        this.relations = new ArrayList<>(inputs);
    }

    SemiJoinReduction add() {
        relations.replaceAll(input -> input.project(plan, input.payload()));
        List<List<Integer>> meetings = meetings();
        for (int index = 0; index < meetings.size(); index++) {
            meet(meetings.get(index), true, index == meetings.size() - 1);
        }
        // The root's last meeting saw complete counts on all sides, so it need not be repeated.
        for (int index = meetings.size() - 2; index >= 0; index--) {
            meet(meetings.get(index), false, true);
        }
        List<Relation> counted = List.copyOf(relations);
        relations.replaceAll(
                relation ->
                        Relation.local(
                                plan,
                                Relation.concat(
                                        relation.columns().stream()
                                                .filter(name -> !name.equals(PARENTS))
                                                .toList(),
                                        List.of(SemiJoinReduction.WEIGHT))));
        // One step for both, or the relations would be passed along until the totals are needed.
        GlobalSums totals =
                GlobalSums.of(
                        plan,
                        Relation.tables(counted),
                        Relation.tables(relations),
                        ReductionTotals.width(relations.size()),
                        (worker, sums) ->
                                tree.bottomUp()
                                        .forEach(
                                                node ->
                                                        weigh(
                                                                worker,
                                                                node,
                                                                counted.get(node),
                                                                ReductionTotals.of(sums))));
        return new SemiJoinReduction(tree, relations, totals);
    }

    /** From the leaves up: a parent followed by its children that share the same key with it. */
    private List<List<Integer>> meetings() {
        List<List<Integer>> meetings = new ArrayList<>();
        for (int parent : tree.bottomUp()) {
            Map<Set<String>, List<Integer>> byKey = new LinkedHashMap<>();
            List<Integer> children = new ArrayList<>(tree.children(parent));
            children.sort(Comparator.comparingInt(this::height));
            for (int child : children) {
                Set<String> key = Set.copyOf(tree.sharedWithParent(child));
                byKey.computeIfAbsent(key, unused -> new ArrayList<>(List.of(parent))).add(child);
            }
            meetings.addAll(byKey.values());
        }
        return meetings;
    }

    private int height(int node) {
        return 1 + tree.children(node).stream().mapToInt(this::height).max().orElse(0);
    }

    /** Groups a parent and children by their key, and passes counts up, down, or both ways. */
    private void meet(List<Integer> members, boolean up, boolean down) {
        int parent = members.get(0);
        List<Integer> children = members.subList(1, members.size());
        List<Side> sides = new ArrayList<>();
        for (int member : members) {
            // On the way down a parent has counts through these children, which its term leaves
            // out.
            List<Integer> without = member == parent ? children : List.of(parent);
            Relation relation = relations.get(member);
            Relation withTerm =
                    withProducts(
                            relation, relation.columns(), Map.of(TERM, counts(relation, without)));
            Side.Sum count = Side.Sum.real(sumOf(member), TERM);
            sides.add(
                    Side.tuples(
                            withTerm,
                            member == parent && down
                                    ? List.of(count, Side.Sum.count(MATCHES))
                                    : List.of(count)));
        }
        List<String> key = tree.sharedWithParent(children.get(0));
        KeyGroups groups =
                KeyGroups.of(plan, (up ? "count up on " : "count down on ") + key, key, sides);
        for (int index = 0; index < members.size(); index++) {
            int member = members.get(index);
            Map<Label, List<Label>> products = new LinkedHashMap<>();
            if (member == parent && up) {
                children.forEach(
                        child ->
                                products.put(
                                        SemiJoinReduction.through(child), List.of(sumOf(child))));
            } else if (member != parent && down) {
                products.put(PARENTS, List.of(MATCHES));
                products.put(
                        SemiJoinReduction.through(parent),
                        members.stream()
                                .filter(other -> other != member)
                                .map(ReductionSteps::sumOf)
                                .toList());
            }
            if (down && tree.neighbours(member).size() == 1) {
                products.put(SemiJoinReduction.DEGREE, List.of(sumOf(member)));
            }
            relations.set(
                    member,
                    withProducts(groups.matched(index), relations.get(member).columns(), products));
        }
    }

    /** The columns of the counts known so far, but for those through some neighbours. */
    private List<Label> counts(Relation relation, List<Integer> without) {
        return IntStream.range(0, relations.size())
                .filter(neighbour -> !without.contains(neighbour))
                .mapToObj(SemiJoinReduction::through)
                .filter(relation.columns()::contains)
                .toList();
    }

    private Relation withProducts(
            Relation relation, List<Label> kept, Map<Label, List<Label>> products) {
        int[] keptColumns = relation.positions(kept);
        List<int[]> factors = products.values().stream().map(relation::positions).toList();
        return relation.map(
                plan,
                Relation.concat(kept, List.copyOf(products.keySet())),
                page ->
                        page.select(keptColumns)
                                .with(
                                        factors.stream()
                                                .map(columns -> product(page.select(columns)))
                                                .toArray(Column[]::new)));
    }

    private static Column product(Page factors) {
        Column product = RealSum.ones(factors.rows());
        for (int index = 0; index < factors.width(); index++) {
            for (int row = 0; row < factors.rows(); row++) {
                RealSum.INSTANCE.times(product, row, factors.column(index), row);
            }
        }
        return product;
    }

    /** Writes a relation with its weights, and adds its share of the totals. */
    private void weigh(Worker worker, int node, Relation counted, ReductionTotals sums) {
        List<Label> columns = relations.get(node).columns();
        int[] kept = counted.positions(columns.subList(0, columns.size() - 1));
        int[] factors = counted.positions(counts(counted, List.of()));
        PageSink sink = worker.write(relations.get(node).table());
        worker.read(counted.table())
                .forEach(
                        page -> {
                            Column weights = product(page.select(factors));
                            sink.add(page.select(kept).with(weights));
                            sums.addSize(node, page.rows());
                            if (node == tree.root()) {
                                sums.addOut(RealSum.total(weights));
                            } else {
                                sums.addJoinWithParent(
                                        node,
                                        RealSum.total(page.column(counted.position(PARENTS))));
                            }
                        });
    }

    private static Label sumOf(int member) {
        return Label.statistic("sum" + member);
    }
}
