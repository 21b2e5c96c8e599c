package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.NotNull;
import io.flinkmpc.pages.Label;
import io.flinkmpc.primitives.PartialSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.PlanBuilder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;

/**
 * A relation of a plan under construction, with what is believed of it. Its columns are attributes,
 * then annotations. In a grouped query, equal tuples may or may not be summed yet.
 */
record Subresult(Relation relation, Estimate estimate) {
    /** A relation that is small at any p. */
    private static final double FEW_ROWS = 256;

    static List<Relation> relations(List<Subresult> all) {
        return all.stream().map(Subresult::relation).toList();
    }

    static List<Estimate> estimates(List<Subresult> all) {
        return all.stream().map(Subresult::estimate).toList();
    }

    static List<List<String>> attributes(List<Subresult> all) {
        return all.stream().map(Subresult::attributes).toList();
    }

    /** The estimate of the join of several, along their keys where they have any. */
    static Estimate joined(List<Subresult> all) {
        List<Estimate> rest = new ArrayList<>(estimates(all));
        Estimate joined = rest.remove(0);
        while (!rest.isEmpty()) {
            Estimate before = joined;
            Estimate next =
                    rest.stream()
                            .filter(one -> !before.sharedWith(one).isEmpty())
                            .findFirst()
                            .orElse(rest.get(0));
            rest.remove(next);
            joined = joined.join(next);
        }
        return joined;
    }

    /** A new relation for what an action writes, of which only some attributes are kept. */
    static Subresult written(
            Joins joins,
            Estimate expected,
            Collection<String> needed,
            Consumer<Destination> writer) {
        Estimate narrow = expected.keeping(needed);
        Relation relation =
                Relation.local(
                        joins.plan(), Label.concat(narrow.attributes(), joins.annotationColumns()));
        if (!joins.isGrouped()) {
            writer.accept(Destination.of(relation));
            return new Subresult(relation, narrow);
        }
        writer.accept(Destination.partlySumming(relation, joins.annotations()));
        return new Subresult(relation, narrow.partlySummed(joins.plan().workers()));
    }

    List<String> attributes() {
        return relation.attributes();
    }

    Subresult with(Relation changed) {
        return new Subresult(changed, estimate);
    }

    /** Only some of its attributes, and the annotations of some joins. */
    Subresult keeping(Joins joins, Collection<String> needed) {
        List<String> kept = attributes().stream().filter(needed::contains).toList();
        return new Subresult(
                relation.project(joins.plan(), Label.concat(kept, joins.annotationColumns())),
                estimate.keeping(kept));
    }

    /** In a grouped query, the same with equal tuples summed where they arise, if that pays. */
    Subresult partlySummed(Joins joins) {
        return joins.isGrouped() && !estimate.isMostlyDistinct(attributes())
                ? new Subresult(
                        PartialSums.of(joins.plan(), relation, joins.annotations()),
                        estimate.partlySummed(joins.plan().workers()))
                : this;
    }

    /** The tuples that pass those of some conditions that it can decide. */
    Subresult filtered(PlanBuilder plan, List<Condition> conditions) {
        List<Label> columns = relation.columns();
        List<Condition> own =
                conditions.stream().filter(one -> one.isWithin(attributes())).toList();
        return own.isEmpty()
                ? this
                : with(relation.map(plan, columns, page -> Condition.filter(page, columns, own)));
    }

    Subresult withoutNulls(PlanBuilder plan, List<String> key) {
        return filtered(plan, List.of(new NotNull(key)));
    }

    /** Whether sending it to all workers leaves their load within twice an even share. */
    boolean isSmallBeside(Estimate other, int workers) {
        return workers == 1
                || (estimate.sized()
                        && estimate.rows() <= PipelineSearch.MOST_BROADCAST
                        && (estimate.rows() <= FEW_ROWS
                                || estimate.rows() * (workers - 1) <= other.rows()));
    }
}
