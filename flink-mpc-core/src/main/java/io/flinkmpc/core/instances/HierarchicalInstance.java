package io.flinkmpc.core.instances;

import io.flinkmpc.core.hypergraph.EdgeCover;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/**
 * The instance of section 3.2. Of the witnesses of an edge cover, no two of which share an atom, k
 * - 1 get a large domain and one more gets what OUT still needs. All else has a single value.
 */
final class HierarchicalInstance {
    private final Rule rule;
    private final Hypergraph graph;
    private final List<String> witnesses;

    HierarchicalInstance(Rule given) {
        this.rule = AtomLayout.withoutSelfJoins(given);
        this.graph = given.hypergraph();
        if (!graph.isRHierarchical()) {
            throw new QueryException(
                    "This instance needs an r-hierarchical rule, but this one is "
                            + graph.queryClass().label());
        }
        this.witnesses =
                EdgeCover.of(graph).witnesses().stream()
                        .sorted(Comparator.comparingInt(name -> graph.edgesWith(name).size()))
                        .toList();
    }

    Instance create(long in, long out, long seed) {
        Feasibility.checkIn(in, graph.size());
        if (witnesses.isEmpty()) {
            throw new QueryException("This instance needs a rule with at least one variable");
        }
        Optional<String> key =
                graph.attributes().stream()
                        .filter(name -> graph.edgesWith(name).size() > 1)
                        .findFirst();
        long most = 0;
        for (int k = 1; k <= witnesses.size(); k++) {
            most = Math.max(most, reach(k, in));
        }
        Feasibility.checkOut(in, out, key.isPresent() ? 1 : in - graph.size() + 1, most);
        long[] domains = domains(in, out);
        long[] sizes = new long[graph.size()];
        Arrays.fill(sizes, 1);
        long product = 1;
        for (int index = 0; index < domains.length; index++) {
            for (int edge : graph.edgesWith(witnesses.get(index))) {
                sizes[edge] = domains[index];
            }
            product = Math.multiplyExact(product, domains[index]);
        }
        int padded = key.map(name -> graph.edgesWith(name).get(0)).orElse(-1);
        Map<String, TableRecipe> tables = new HashMap<>();
        for (int edge = 0; edge < graph.size(); edge++) {
            long dangling = edge == padded ? in - Arrays.stream(sizes).sum() : 0;
            Atom atom = rule.atoms().get(edge);
            tables.put(atom.relation(), table(atom, sizes[edge], dangling, seed));
        }
        long exact = product;
        return new Instance(rule, tables, () -> OptionalLong.of(exact));
    }

    /** The domain sizes of the first k witnesses, for the smallest k that reaches OUT. */
    private long[] domains(long in, long out) {
        int k =
                IntStream.rangeClosed(1, witnesses.size())
                        .filter(count -> reach(count, in) >= out)
                        .findFirst()
                        .orElseThrow();
        if (k == 1) {
            return new long[] {out};
        }
        long last =
                Feasibility.first(
                        1,
                        evenDomain(k, in),
                        size -> Math.pow((double) largeDomain(k, size, in), k - 1) * size >= out);
        long[] domains = new long[k];
        domains[k - 1] = last;
        long left = out / last;
        for (int index = 0; index < k - 1; index++) {
            long even = Math.round(Math.pow((double) left, 1.0 / (k - 1 - index)));
            domains[index] = Math.max(1, Math.min(even, largeDomain(k, last, in)));
            left /= domains[index];
        }
        return domains;
    }

    /** The largest OUT of k witnesses, or the largest long if that is less. */
    private long reach(int k, long in) {
        return (long) Math.pow((double) evenDomain(k, in), k);
    }

    /** The largest domain that the first k witnesses can all have. */
    private long evenDomain(int k, long in) {
        return 1 + (in - graph.size()) / atomsOf(k);
    }

    /** The largest domain for k - 1 witnesses, given that of the k-th. */
    private long largeDomain(int k, long last, long in) {
        long spent = (atomsOf(k) - atomsOf(k - 1)) * (last - 1);
        return evenDomain(k - 1, in - spent);
    }

    private long atomsOf(int k) {
        return witnesses.stream().limit(k).mapToLong(name -> graph.edgesWith(name).size()).sum();
    }

    private TableRecipe table(Atom atom, long joining, long dangling, long seed) {
        List<String> own = atom.variables().stream().filter(witnesses::contains).toList();
        AtomLayout layout = AtomLayout.of(atom, own);
        int arity = atom.variables().size();
        AtomLayout everyVariable = AtomLayout.of(atom, atom.variables());
        TableRecipe.Tuples tuples =
                row -> {
                    if (row < joining) {
                        return layout.tuple(row);
                    }
                    long[] unmatched = new long[arity];
                    Arrays.fill(unmatched, -row);
                    return everyVariable.tuple(unmatched);
                };
        return TableRecipe.shuffled(atom.relation(), joining + dangling, seed, tuples);
    }
}
