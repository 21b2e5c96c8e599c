package io.flinkmpc.algorithms.outer;

import io.flinkmpc.core.query.Operator;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.conditions.SortKeys;
import io.flinkmpc.local.grouping.GroupSums;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.PlanBuilder;
import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/**
 * How a semi or anti join tests tuples against its right side, which is reduced to one row for each
 * key. Under a comparison that row has the least and the greatest value: if any value passes, one
 * of those does.
 *
 * @param key its values match if they are encoded alike, also where they are NULL
 * @param wanted whether the tuples with a match are kept, or those without
 * @param comparison with the right side's attribute on its left; null if there is none
 * @param required what a tuple of the left side must pass to match anything
 */
@Internal
public record Witnesses(
        List<String> key,
        boolean wanted,
        @Nullable OrderCondition comparison,
        List<Condition> required)
        implements Serializable {

    /** Whether the extremes of one side decide an operator. */
    public static boolean decide(Operator operator) {
        return operator.orders() || operator == Operator.UNEQUAL;
    }

    public List<Condition> conditions() {
        return Stream.concat(Stream.ofNullable(comparison), required.stream()).toList();
    }

    /** The least or the greatest sort key. */
    private record Extreme(SortKeys order, int sign) implements Annotation {
        @Override
        public void plus(Column into, int row, Column from, int fromRow) {
            if (Integer.signum(order.compare(from, fromRow, into, row)) == sign) {
                into.set(row, from, fromRow);
            }
        }

        @Override
        public void times(Column into, int row, Column from, int fromRow) {
            throw new IllegalStateException("Extremes are looked up, and never joined");
        }
    }

    /** The columns of a reduced row after its key, each with the way to combine two. */
    Map<Label, Annotation> extremes() {
        Map<Label, Annotation> columns = new LinkedHashMap<>();
        for (int sign : new int[] {-1, 1}) {
            if (comparison != null && comparison.operator().holds(sign)) {
                Extreme extreme = new Extreme(comparison.left().keys(), sign);
                columns.put(Label.statistic("extreme" + sign), extreme);
            }
        }
        return columns;
    }

    /** Each tuple of the right side as a reduced row of its own. */
    Relation reducible(PlanBuilder plan, Relation relation) {
        List<Label> extremes = List.copyOf(extremes().keySet());
        int[] positions = relation.keyPositions(key);
        return relation.map(
                plan,
                Label.concat(key, extremes),
                page -> {
                    if (comparison == null) {
                        return page.select(positions);
                    }
                    Column values = comparison.left().keysIn(page, relation.columns());
                    return page.select(positions)
                            .with(
                                    Collections.nCopies(extremes.size(), values)
                                            .toArray(Column[]::new))
                            .filter(row -> !values.isNull(row));
                });
    }

    /** Filters some tuples by reduced rows, which include all that have their keys. */
    void filter(PageStore reduced, PageStore tuples, List<Label> columns, PageSink sink) {
        filter(reduced, IntStream.range(0, key.size()).toArray(), tuples, columns, sink);
    }

    /** The same by rows that have their key anywhere, and end in their extremes. */
    void filter(
            PageStore reduced, int[] ownKey, PageStore tuples, List<Label> columns, PageSink sink) {
        int[] values =
                IntStream.range(reduced.width() - extremes().size(), reduced.width()).toArray();
        int[] theirKey = JoinShape.keyPositions(columns, key);
        if (tuples.rows() == 0) {
            return;
        }
        Pieces.forEach(
                List.of(reduced, tuples),
                List.of(ownKey, theirKey),
                piece -> {
                    KeyTable keys = new KeyTable(key.size());
                    GroupSums sums = new GroupSums(List.copyOf(extremes().values()));
                    piece.get(0)
                            .forEach(
                                    page -> {
                                        int[] groups = keys.add(page.select(ownKey));
                                        sums.add(page.select(values), groups, keys.size());
                                    });
                    piece.get(1)
                            .forEach(
                                    page ->
                                            sink.add(
                                                    kept(
                                                            page,
                                                            columns,
                                                            keys.find(page.select(theirKey)),
                                                            sums.sums())));
                });
    }

    private Page kept(Page page, List<Label> columns, int[] groups, Page extremes) {
        boolean[] matched = Condition.passes(page, columns, required);
        for (int row = 0; row < matched.length; row++) {
            matched[row] &= groups[row] >= 0;
        }
        if (comparison != null) {
            OrderCondition own = comparison;
            Column theirs = own.right().keysIn(page, columns);
            Column first = extremes.column(0);
            Column last = extremes.column(extremes.width() - 1);
            for (int row = 0; row < matched.length; row++) {
                matched[row] =
                        matched[row]
                                && (own.holds(first, groups[row], theirs, row)
                                        || own.holds(last, groups[row], theirs, row));
            }
        }
        return page.filter(row -> matched[row] == wanted);
    }
}
