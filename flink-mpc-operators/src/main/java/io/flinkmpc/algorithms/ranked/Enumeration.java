package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Ranked enumeration over a join tree (Tziavelis, Gatterbauer and Riedewald), for a k that is known
 * beforehand.
 *
 * <p>From the leaves up, each tuple learns the score of the best way to complete it. From the root
 * down, partial results are then extended by one relation after another, and only the k with the
 * best completions are kept: each of those stands for a result of its own, so no other is needed.
 *
 * @param <R> what holds a relation
 */
final class Enumeration<R> {
    private final RankedQuery query;
    private final Site<R> site;
    private final JoinTree tree;

    /** By relation, its tuples with the scores of their best completions. */
    private final Map<Integer, R> completed = new HashMap<>();

    /** Where the work is done: at all workers in rounds, or at one. */
    interface Site<R> {
        List<Label> columns(R relation);

        /** A relation's tuples, each followed by its case and its own score. */
        R scored(int relation, List<Label> columns);

        /** The parent's tuples that the child matches, each followed by the child's least score. */
        R withBest(R parent, R child, List<String> key, Label column);

        R map(R relation, List<Label> columns, UnaryOperator<Page> change);

        R extend(R partial, R child, Extension extension);

        /** Does the last extension, which gives results. */
        void finish(R partial, R child, Extension extension);
    }

    Enumeration(RankedQuery query, Site<R> site) {
        this.query = query;
        this.site = site;
        this.tree = query.tree();
    }

    void run() {
        // The first extension needs no best scores, which spares the deepest child its step up.
        List<Integer> pending = new ArrayList<>(shallowestFirst(tree.root()));
        R partial = complete(tree.root(), pending.subList(0, pending.size() - 1));
        while (true) {
            int child = pending.remove(pending.size() - 1);
            pending.addAll(tree.children(child));
            R tuples = completed(child);
            Extension extension = extension(partial, tuples, child, pending);
            if (pending.isEmpty()) {
                site.finish(partial, tuples, extension);
                return;
            }
            partial = site.extend(partial, tuples, extension);
        }
    }

    private R completed(int relation) {
        R tuples = completed.get(relation);
        if (tuples == null) {
            tuples = complete(relation, shallowestFirst(relation));
            completed.put(relation, tuples);
        }
        return tuples;
    }

    /** A relation whose scores include the best of some children, which it also keeps apart. */
    private R complete(int relation, List<Integer> children) {
        List<Label> own = List.of(Label.attribute(Scoring.CASE), Scoring.SCORE);
        R tuples = site.scored(relation, Relation.concat(query.relations().get(relation), own));
        for (int child : children) {
            R matched = site.withBest(tuples, completed(child), key(child), best(child));
            List<Label> columns = site.columns(matched);
            int score = columns.indexOf(Scoring.SCORE);
            Scores scores = query.scores();
            tuples = site.map(matched, columns, page -> addLast(scores, page, score));
        }
        return tuples;
    }

    /** Joins the scores in a page's last column to those in another. */
    private static Page addLast(Scores scores, Page page, int score) {
        Column joined = new Column();
        Column last = page.column(page.width() - 1);
        for (int row = 0; row < page.rows(); row++) {
            byte[] sum = scores.join(page.column(score), row, null, last, row);
            joined.addBytes(sum, 0, sum.length);
        }
        int[] columns = IntStream.range(0, page.width()).toArray();
        columns[score] = page.width();
        return page.with(joined).select(columns);
    }

    private Extension extension(R partial, R tuples, int child, List<Integer> pending) {
        Set<String> open = new LinkedHashSet<>(key(child));
        Set<Label> needed = new LinkedHashSet<>(query.output());
        for (int later : pending) {
            open.addAll(key(later));
            needed.addAll(Label.attributes(key(later)));
            needed.add(best(later));
        }
        List<Label> both = Relation.concat(site.columns(partial), site.columns(tuples));
        needed.retainAll(both);
        if (!pending.isEmpty()) {
            needed.add(Scoring.SCORE);
        }
        return new Extension(
                site.columns(partial),
                site.columns(tuples),
                key(child),
                best(child),
                List.copyOf(open),
                List.copyOf(needed));
    }

    private List<Integer> shallowestFirst(int relation) {
        return tree.children(relation).stream()
                .sorted(Comparator.comparingInt(this::height))
                .toList();
    }

    private int height(int relation) {
        return tree.children(relation).stream()
                .mapToInt(child -> 1 + height(child))
                .max()
                .orElse(0);
    }

    private List<String> key(int child) {
        return Relation.concat(tree.sharedWithParent(child), List.of(Scoring.CASE));
    }

    private static Label best(int child) {
        return Label.statistic("best" + child);
    }
}
