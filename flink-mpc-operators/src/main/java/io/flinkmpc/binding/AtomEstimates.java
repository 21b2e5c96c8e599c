package io.flinkmpc.binding;

import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.pages.Page;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.Tuning;
import io.flinkmpc.spi.TableStatistics;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Turns the statistics of a rule's relations into an estimate for each atom. */
final class AtomEstimates {

    private final Rule rule;
    private final List<List<String>> attributes;
    private final UnaryOperator<String> attributeOf;

    /** Takes the attributes of each atom, and the attribute that stands for a variable. */
    AtomEstimates(Rule rule, List<List<String>> attributes, UnaryOperator<String> attributeOf) {
        this.rule = rule;
        this.attributes = attributes;
        this.attributeOf = attributeOf;
    }

    List<Estimate> of(Map<String, TableStatistics> statistics) {
        return IntStream.range(0, attributes.size())
                .mapToObj(
                        atom ->
                                of(
                                        atom,
                                        statistics.getOrDefault(
                                                rule.atoms().get(atom).relation(),
                                                TableStatistics.NONE)))
                .toList();
    }

    private Estimate of(int index, TableStatistics table) {
        Atom atom = rule.atoms().get(index);
        Estimate estimate = Estimate.unknown(atom.relation(), attributes.get(index));
        Map<Integer, String> own = new TreeMap<>();
        Set<Integer> constants = new HashSet<>();
        double selectivity = Math.max(Double.MIN_NORMAL, table.kept());
        for (int at = 0; at < atom.terms().size(); at++) {
            TableStatistics.Values values = table.columns().get(at);
            if (atom.terms().get(at) instanceof Term.Constant) {
                constants.add(at);
                selectivity *=
                        values != null && values.distinct() > 0
                                ? 1 / values.distinct()
                                : Tuning.CONSTANT_SELECTIVITY;
            } else if (atom.terms().get(at) instanceof Term.Variable variable
                    && attributes.get(index).contains(attributeOf.apply(variable.name()))) {
                own.put(at, attributeOf.apply(variable.name()));
                estimate =
                        values == null
                                ? estimate
                                : with(estimate, attributeOf.apply(variable.name()), values);
            }
        }
        for (List<Integer> key : table.uniqueKeys()) {
            List<Integer> free = key.stream().filter(at -> !constants.contains(at)).toList();
            if (own.keySet().containsAll(free)) {
                estimate =
                        estimate.with(Estimate.Degree.unique(free.stream().map(own::get).toList()));
            }
        }
        return table.rows().isPresent()
                ? withKeysByDistinctValues(
                        index,
                        estimate.withRows(table.rows().getAsDouble(), selectivity),
                        table.rows().getAsDouble())
                : estimate;
    }

    private static Estimate with(
            Estimate estimate, String attribute, TableStatistics.Values values) {
        Estimate known =
                estimate.with(
                        attribute,
                        new Estimate.Values(values.distinct(), Page.PACKED_WORD + values.bytes()));
        return values.largestDegree() > 0
                ? known.with(
                        new Estimate.Degree(
                                List.of(attribute), values.typicalDegree(), values.largestDegree()))
                : known;
    }

    /**
     * A column with as many values as rows is unique. One with nearly as many, or several whose
     * values combine to far more, is only presumed so: a few values may still be hot.
     */
    private Estimate withKeysByDistinctValues(int atom, Estimate estimate, double rows) {
        Set<List<String>> keys = new LinkedHashSet<>();
        attributes.get(atom).forEach(attribute -> keys.add(List.of(attribute)));
        for (int other = 0; other < attributes.size(); other++) {
            if (other != atom) {
                keys.add(
                        attributes.get(atom).stream()
                                .filter(attributes.get(other)::contains)
                                .toList());
            }
        }
        Estimate result = estimate;
        for (List<String> key : keys) {
            double combinations = estimate.combinations(key);
            boolean counted =
                    estimate.degrees().stream().anyMatch(degree -> degree.key().equals(key));
            if (!key.isEmpty()
                    && !counted
                    && combinations
                            >= (key.size() == 1
                                            ? Tuning.NEARLY_ALL_DISTINCT
                                            : Tuning.COMBINATIONS_PER_ROW)
                                    * rows) {
                boolean exactly = key.size() == 1 && combinations == rows;
                result =
                        result.with(
                                new Estimate.Degree(
                                        key, 1, exactly ? 1 : Double.POSITIVE_INFINITY));
            }
        }
        return result;
    }
}
