package io.flinkmpc.binding;

import io.flinkmpc.algorithms.keyed.CountedKeys;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.planner.Estimate;
import io.flinkmpc.spi.KeyHashes;
import io.flinkmpc.spi.TableStatistics;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the heavy keys of a listing before the job, on attributes whose values are all known. */
final class CountedAttributes {
    private final Rule rule;
    private final Map<String, TableStatistics> statistics;

    CountedAttributes(Rule rule, Map<String, TableStatistics> statistics) {
        this.rule = rule;
        this.statistics = statistics;
    }

    /** The estimates of the atoms, with the counts of those attributes on which a key repeats. */
    List<Estimate> addTo(List<Estimate> estimates, UnaryOperator<String> attributeOf, int workers) {
        List<Estimate> counted = new ArrayList<>(estimates);
        // Conditions, groups and sums change the tuples before they meet.
        if (!rule.isNaturalJoin() || rule.isGrouped()) {
            return counted;
        }
        for (String variable : rule.variables()) {
            List<Integer> holders =
                    IntStream.range(0, estimates.size())
                            .filter(atom -> rule.atoms().get(atom).variables().contains(variable))
                            .boxed()
                            .toList();
            List<TableStatistics.Values> columns =
                    holders.stream().flatMap(atom -> column(atom, variable).stream()).toList();
            List<KeyHashes> hashes =
                    columns.stream().flatMap(one -> Stream.ofNullable(one.hashes())).toList();
            if (holders.size() > 1
                    && hashes.size() == holders.size()
                    && hashes.stream().allMatch(hashes.get(0)::agreesWith)
                    && columns.stream().anyMatch(one -> one.largestDegree() > 1)) {
                CountedKeys keys =
                        new CountedKeys(hashes.stream().map(KeyHashes::sorted).toList(), workers);
                for (int side = 0; side < holders.size(); side++) {
                    int atom = holders.get(side);
                    Estimate.Counted own = new Estimate.Counted(keys, side);
                    counted.set(atom, counted.get(atom).with(attributeOf.apply(variable), own));
                }
            }
        }
        return counted;
    }

    /** What is known of a variable's column, if the atom has all the rows of its table. */
    private Optional<TableStatistics.Values> column(int index, String variable) {
        Atom atom = rule.atoms().get(index);
        TableStatistics table = statistics.getOrDefault(atom.relation(), TableStatistics.NONE);
        boolean whole =
                table.kept() == 1
                        && atom.terms().stream().noneMatch(Term.Constant.class::isInstance)
                        && atom.terms().stream().filter(Term.Variable.class::isInstance).count()
                                == atom.variables().size();
        return Optional.ofNullable(
                        table.columns().get(atom.terms().indexOf(new Term.Variable(variable))))
                .filter(unused -> whole);
    }
}
