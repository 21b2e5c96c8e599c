package io.flinkmpc.core.instances;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.QueryClass;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/**
 * The random instance of section 4.3, laid along a minimal path of a rule (section 5.2). An atom
 * holds two neighbours of the path, one of its attributes, or none.
 */
final class Line3Embedding {
    private final Rule rule;
    private final List<String> path;

    Line3Embedding(Rule given) {
        Hypergraph graph = given.hypergraph();
        if (graph.queryClass() != QueryClass.ACYCLIC) {
            throw new QueryException(
                    "The line-3 instance needs an acyclic rule that is not r-hierarchical, but"
                            + " this one is "
                            + graph.queryClass().label());
        }
        this.rule = AtomLayout.withoutSelfJoins(given);
        this.path = graph.minimalPath().orElseThrow().attributes();
    }

    Instance create(long in, long out, long seed) {
        Feasibility.checkIn(in, rule.atoms().size());
        long fewestRows = mostRowsWithin(in, 0);
        long mostRows = mostRowsWithin(in, Long.MAX_VALUE);
        Feasibility.checkOut(in, out, fewestRows, mostRows * mostRows);
        RandomPairs pairs = pairs(mostRowsWithin(in, out), out, seed);
        Map<String, TableRecipe> tables = new HashMap<>();
        for (Atom atom : rule.atoms()) {
            String name = atom.relation();
            tables.put(
                    name, TableRecipe.shuffled(name, size(atom, pairs), seed, tuples(atom, pairs)));
        }
        return new Instance(rule, tables, () -> OptionalLong.of(pairs.sum(Math::multiplyExact)));
    }

    private long mostRowsWithin(long in, long out) {
        return Feasibility.first(1, in / 3, rows -> totalSize(pairs(rows + 1, out, 0)) > in);
    }

    private static RandomPairs pairs(long rows, long out, long seed) {
        return RandomPairs.withGroupsOf(Math.sqrt((double) out / rows), rows, seed);
    }

    private long totalSize(RandomPairs pairs) {
        return rule.atoms().stream().mapToLong(atom -> size(atom, pairs)).sum();
    }

    private List<Integer> positions(Atom atom) {
        return atom.variables().stream().map(path::indexOf).filter(at -> at >= 0).sorted().toList();
    }

    private long size(Atom atom, RandomPairs pairs) {
        List<Integer> held = positions(atom);
        if (held.isEmpty()) {
            return 1;
        }
        return held.equals(List.of(1)) || held.equals(List.of(2)) ? pairs.values() : pairs.rows();
    }

    private TableRecipe.Tuples tuples(Atom atom, RandomPairs pairs) {
        AtomLayout layout = AtomLayout.of(atom, path);
        if (positions(atom).equals(List.of(1, 2))) {
            return row -> {
                long[] pair = pairs.pair(row);
                return layout.tuple(0, pair[0], pair[1], 0);
            };
        }
        return row -> layout.tuple(row, row % pairs.values(), row % pairs.values(), row);
    }
}
