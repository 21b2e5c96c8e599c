package io.flinkmpc.core.bounds;

import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Decides which bounds hold for a rule, from its class. */
final class ApplicableBounds {
    private static final double ROUNDING = 1e-9;

    private final int p;
    private final double[] sizes;
    private final double in;
    private final double out;
    private final Map<Bound, Double> found = new EnumMap<>(Bound.class);

    ApplicableBounds(int p, long[] sizes, double out) {
        this.p = p;
        this.sizes = Arrays.stream(sizes).asDoubleStream().toArray();
        this.in = Arrays.stream(this.sizes).sum();
        this.out = out;
    }

    Map<String, Double> of(Rule rule) {
        found.put(Bound.LINEAR, Bounds.linear(in, p));
        if (rule.isNaturalJoin()) {
            addNaturalJoin(rule);
        }

        Map<String, Double> byKey = new LinkedHashMap<>();
        found.forEach((bound, value) -> byKey.put(bound.key(), value));
        byKey.values().removeIf(value -> !Double.isFinite(value));
        return Collections.unmodifiableMap(byKey);
    }

    private void addNaturalJoin(Rule rule) {
        Hypergraph graph = rule.hypergraph();
        if (rule.isGrouped()) {
            Elimination elimination = Elimination.of(graph, rule.outputVariables());
            if (elimination.isFreeConnex()) {
                addAcyclic(elimination.residual());
            }
        } else {
            addFullJoin(graph);
            addAgm(rule);
        }
        found.put(Bound.INTEGRAL_EDGE_COVER, (double) Bounds.integralEdgeCover(graph));
    }

    private void addFullJoin(Hypergraph graph) {
        if (graph.components().size() == graph.size()) {
            found.put(Bound.CARTESIAN, Bounds.cartesian(sizes, p));
            found.put(Bound.INSTANCE, Bounds.cartesian(sizes, p));
        }
        if (graph.isAcyclic()) {
            addAcyclic(graph);
        } else if (graph.size() == 3) {
            found.put(Bound.WORST_CASE, Bounds.triangleWorstCase(in, p));
            found.put(Bound.TRIANGLE_LOWER, Bounds.triangleLower(in, out, p));
        }
    }

    private void addAcyclic(Hypergraph graph) {
        found.put(Bound.OUTPUT_OPTIMAL, Bounds.outputOptimal(in, out, p));
        if (graph.size() == 2) {
            found.put(Bound.BINARY, Bounds.binary(in, out, p));
        } else if (graph.size() > 2) {
            found.put(Bound.YANNAKAKIS, Bounds.yannakakis(in, out, p));
        }
        if (graph.isRHierarchical()) {
            found.put(Bound.R_HIERARCHICAL, Bounds.rHierarchical(in, out, p));
            return;
        }
        if (graph.size() == 3) {
            found.put(Bound.WORST_CASE, Bounds.line3WorstCase(in, p));
        }
        if (in <= out && out <= in * in) {
            found.put(Bound.LINE3_LOWER, Bounds.line3Lower(in, out, p));
        }
    }

    private void addAgm(Rule rule) {
        // A skipped column still tells tuples apart, like an attribute of that atom alone.
        List<List<String>> edges = new ArrayList<>();
        for (Atom atom : rule.atoms()) {
            List<String> edge = new ArrayList<>();
            atom.variables().forEach(name -> edge.add("variable " + name));
            if (atom.terms().contains(new Term.Wildcard())) {
                edge.add("atom " + edges.size());
            }
            edges.add(edge);
        }
        double agm = Bounds.agm(Hypergraph.of(edges), sizes);
        // More rows than that prove that the inputs have duplicates, which the bound rules out.
        if (out <= agm * (1 + ROUNDING)) {
            found.put(Bound.AGM, Math.max(out, Math.rint(agm)));
        }
    }
}
