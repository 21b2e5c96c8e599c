package io.flinkmpc.binding;

import io.flinkmpc.algorithms.keyed.CountedKeys;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.local.ResultDraws;
import io.flinkmpc.pages.Column;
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
 * Uses the keys of a listing that were read before the job, where the job would otherwise have to
 * measure them: to find the heavy ones, and to rehearse a grid.
 */
final class KnownKeys {
    /** A rehearsal may take this part of the heap. */
    private static final double REHEARSAL_PART = 0.25;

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
        Map<String, Map<Integer, KeyHashes>> known = new LinkedHashMap<>();
        keys.forEach(key -> hashes(key).ifPresent(all -> known.put(attributeOf.apply(key), all)));
        if (known.isEmpty() || !Rehearsals.hasDoubts(problem)) {
            return problem;
        }
        JoinProblem counted = withHeavyKeys(problem, known);
        return known.size() == keys.size() && fitsTheHeap(problem) && Rehearsals.hasDoubts(counted)
                ? Rehearsals.withGrid(counted, graph -> tuples(problem, graph, known))
                : counted;
    }

    private static JoinProblem withHeavyKeys(
            JoinProblem problem, Map<String, Map<Integer, KeyHashes>> known) {
        List<Estimate> estimates = new ArrayList<>(problem.estimates());
        known.forEach(
                (attribute, holders) -> {
                    CountedKeys keys =
                            new CountedKeys(
                                    holders.values().stream().map(KeyHashes::sorted).toList(),
                                    problem.workers());
                    int side = 0;
                    for (int atom : holders.keySet()) {
                        Estimate.Counted own = new Estimate.Counted(keys, side++);
                        estimates.set(atom, estimates.get(atom).with(attribute, own));
                    }
                });
        return problem.expecting(estimates);
    }

    private static boolean fitsTheHeap(JoinProblem problem) {
        double rows = problem.estimates().stream().mapToDouble(Estimate::rows).sum();
        return rows * ResultDraws.BYTES_OF_A_TUPLE
                <= REHEARSAL_PART * Runtime.getRuntime().maxMemory();
    }

    private static List<Page> tuples(
            JoinProblem problem, Hypergraph keys, Map<String, Map<Integer, KeyHashes>> known) {
        List<Page> tuples = new ArrayList<>();
        for (List<String> attributes : keys.edges()) {
            int atom = tuples.size();
            List<KeyHashes> columns =
                    attributes.stream()
                            .map(name -> Objects.requireNonNull(known.get(name)).get(atom))
                            .toList();
            tuples.add(
                    columns.isEmpty()
                            ? new Page((int) problem.estimates().get(atom).rows(), new Column[0])
                            : KeyHashes.rowsWithoutNulls(columns));
        }
        return tuples;
    }

    private List<Integer> holders(String variable) {
        return IntStream.range(0, rule.atoms().size())
                .filter(atom -> rule.atoms().get(atom).variables().contains(variable))
                .boxed()
                .toList();
    }

    /** By atom, if all have been read, and the engine would hash them alike. */
    private Optional<Map<Integer, KeyHashes>> hashes(String variable) {
        Map<Integer, KeyHashes> hashes = new TreeMap<>();
        holders(variable)
                .forEach(atom -> hashes(atom, variable).ifPresent(own -> hashes.put(atom, own)));
        return hashes.size() == holders(variable).size()
                        && hashes.values().stream()
                                .allMatch(hashes.values().iterator().next()::agreesWith)
                ? Optional.of(hashes)
                : Optional.empty();
    }

    /** Those of a variable's column, if the atom has all the rows of its table. */
    private Optional<KeyHashes> hashes(int index, String variable) {
        Atom atom = rule.atoms().get(index);
        TableStatistics table = statistics.getOrDefault(atom.relation(), TableStatistics.NONE);
        boolean whole =
                table.kept() == 1
                        && atom.terms().stream().noneMatch(Term.Constant.class::isInstance)
                        && atom.terms().stream().filter(Term.Variable.class::isInstance).count()
                                == atom.variables().size();
        return Optional.ofNullable(
                        table.columns().get(atom.terms().indexOf(new Term.Variable(variable))))
                .filter(unused -> whole)
                .map(TableStatistics.Values::hashes);
    }
}
