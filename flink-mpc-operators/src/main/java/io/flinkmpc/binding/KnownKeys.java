package io.flinkmpc.binding;

import io.flinkmpc.algorithms.keyed.CountedKeys;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Page;
import io.flinkmpc.planner.Estimate;
import io.flinkmpc.planner.JoinProblem;
import io.flinkmpc.planner.Rehearsals;
import io.flinkmpc.spi.KeyHashes;
import io.flinkmpc.spi.TableStatistics;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Uses the keys of a listing that were read before the job: to find the heavy ones, and to rehearse
 * a grid.
 */
final class KnownKeys {
    /** A key with no more results than this is hashed without a guard anyway. */
    private static final int HARMLESS_RESULTS = 16;

    private final Rule rule;
    private final Map<String, TableStatistics> statistics;
    private final UnaryOperator<String> attributeOf;

    KnownKeys(
            Rule rule, Map<String, TableStatistics> statistics, UnaryOperator<String> attributeOf) {
        this.rule = rule;
        this.statistics = statistics;
        this.attributeOf = attributeOf;
    }

    /** Takes a problem that has its estimates. */
    JoinProblem addTo(JoinProblem problem) {
        // Conditions, groups and sums change the tuples before they meet.
        if (!rule.isNaturalJoin() || problem.grouped()) {
            return problem;
        }
        List<String> keys =
                rule.variables().stream().filter(variable -> holders(variable).size() > 1).toList();
        Map<String, Map<Integer, TableStatistics.Values>> read = new LinkedHashMap<>();
        keys.forEach(key -> columns(key).ifPresent(all -> read.put(attributeOf.apply(key), all)));
        JoinProblem counted = withHeavyKeys(problem, read);
        return read.size() == keys.size()
                ? Rehearsals.withGrid(counted, (atom, attributes) -> tuples(atom, attributes, read))
                : counted;
    }

    private static JoinProblem withHeavyKeys(
            JoinProblem problem, Map<String, Map<Integer, TableStatistics.Values>> read) {
        List<Estimate> estimates = new ArrayList<>(problem.estimates());
        read.forEach(
                (attribute, holders) -> {
                    double results =
                            holders.values().stream()
                                    .mapToDouble(TableStatistics.Values::largestDegree)
                                    .reduce(1, RealSum::product);
                    if (results <= HARMLESS_RESULTS) {
                        return;
                    }
                    CountedKeys keys =
                            new CountedKeys(
                                    holders.values().stream()
                                            .map(column -> hashes(column).sorted())
                                            .toList(),
                                    problem.workers());
                    int side = 0;
                    for (int atom : holders.keySet()) {
                        Estimate.Counted own = new Estimate.Counted(keys, side++);
                        estimates.set(atom, estimates.get(atom).with(attribute, own));
                    }
                });
        return problem.expecting(estimates);
    }

    private static Page tuples(
            int atom,
            List<String> attributes,
            Map<String, Map<Integer, TableStatistics.Values>> read) {
        return KeyHashes.rowsWithoutNulls(
                attributes.stream()
                        .map(name -> Objects.requireNonNull(read.get(name)).get(atom))
                        .map(KnownKeys::hashes)
                        .toList());
    }

    private static KeyHashes hashes(TableStatistics.Values column) {
        return Objects.requireNonNull(column.hashes());
    }

    private List<Integer> holders(String variable) {
        return IntStream.range(0, rule.atoms().size())
                .filter(atom -> rule.atoms().get(atom).variables().contains(variable))
                .boxed()
                .toList();
    }

    /** By atom, if all have been read, and the engine would hash them alike. */
    private Optional<Map<Integer, TableStatistics.Values>> columns(String variable) {
        Map<Integer, TableStatistics.Values> columns = new TreeMap<>();
        holders(variable)
                .forEach(atom -> column(atom, variable).ifPresent(own -> columns.put(atom, own)));
        List<KeyHashes> hashes = columns.values().stream().map(KnownKeys::hashes).toList();
        return hashes.size() == holders(variable).size()
                        && hashes.stream().allMatch(hashes.get(0)::agreesWith)
                ? Optional.of(columns)
                : Optional.empty();
    }

    /** A variable's column, if it has been read and the atom has all the rows of its table. */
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
                .filter(column -> whole && column.hashes() != null);
    }
}
