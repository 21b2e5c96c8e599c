package io.flinkmpc.local.acyclic;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.NamedPage;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.flink.annotation.Internal;

/**
 * An acyclic join with conditions, in memory. After the {@link Pruning}, each partial result is
 * extended by one relation after another, and each condition applies as soon as its relations have
 * met.
 *
 * <p>With comparisons between neighbours, or one between any two relations, no partial result ends
 * in nothing, and the time is that of the input and the output, times a logarithm.
 */
@Internal
public final class ConditionalJoin {
    private ConditionalJoin() {}

    /** Joins stores of which all but the largest fit the heap. */
    public static void run(JoinShape shape, List<PageStore> stores, int largest, PageSink sink) {
        int root = rootOf(shape, stores, largest);
        ConditionTree tree = new ConditionTree(shape, root);
        Pruning pruning = new Pruning(shape, tree, stores);
        List<RunExpansion.Step> steps = steps(shape, tree, pruning);
        // With one step, the search for a match would only be repeated by the search for all.
        Function<Page, NamedPage> prepare =
                steps.size() == 1
                        ? page -> pruning.link(root, page)
                        : page -> pruning.prune(root, page);

        List<Label> present =
                new ArrayList<>(prepare.apply(new Page(stores.get(root).width())).names());
        List<List<Label>> columns = new ArrayList<>();
        for (int at = 0; at < steps.size(); at++) {
            Set<Label> needed = new HashSet<>(shape.output());
            steps.subList(at, steps.size()).forEach(step -> needed.addAll(step.reads()));
            columns.add(present.stream().distinct().filter(needed::contains).toList());
            present.addAll(steps.get(at).index().tuples().names());
        }
        columns.add(shape.output());
        Workspace workspace = stores.get(root).workspace();
        PageSink chain = sink;
        for (int at = steps.size() - 1; at >= 0; at--) {
            chain =
                    steps.get(at)
                            .open(
                                    columns.get(at),
                                    columns.get(at + 1),
                                    shape.annotations(),
                                    workspace,
                                    chain);
        }
        stores.get(root).forEach(chain.after(page -> prepare.apply(page).select(columns.get(0))));
    }

    /** The tuples of one relation that the comparisons and keys leave. All others fit the heap. */
    public static PageStore survivors(JoinShape shape, List<PageStore> stores, int relation) {
        Pruning pruning = new Pruning(shape, new ConditionTree(shape, relation), stores);
        PageStore store = stores.get(relation);
        UnaryOperator<Page> prune =
                page -> pruning.prune(relation, page).page().first(page.width());
        return PageStore.of(
                store.workspace(), store.width(), sink -> store.forEach(sink.after(prune)));
    }

    /** A condition that nothing prunes by should be met early, so the join starts at one. */
    private static int rootOf(JoinShape shape, List<PageStore> stores, int largest) {
        List<String> filtered = Condition.attributesOf(new ConditionTree(shape, largest).filters());
        return Pieces.largestFirst(stores).stream()
                .filter(relation -> !Collections.disjoint(shape.attributes(relation), filtered))
                .filter(relation -> Pieces.fitsBeside(stores, relation))
                .findFirst()
                .orElse(largest);
    }

    private static List<RunExpansion.Step> steps(
            JoinShape shape, ConditionTree tree, Pruning pruning) {
        List<Integer> order = tree.topDown();
        Set<String> met = new HashSet<>(shape.attributes(order.get(0)));
        List<Condition> waiting = new ArrayList<>(tree.filters());
        List<RunExpansion.Step> steps = new ArrayList<>();
        for (int at = 1; at < order.size(); at++) {
            int relation = order.get(at);
            met.addAll(shape.attributes(relation));
            List<Condition> due = waiting.stream().filter(one -> one.isWithin(met)).toList();
            waiting.removeAll(due);
            steps.add(
                    new RunExpansion.Step(
                            pruning.index(relation),
                            Pruning.linkTo(relation),
                            pruning.probesOf(relation, order.subList(0, at)),
                            due));
        }
        return steps;
    }
}
