package io.flinkmpc.core.bounds;

import io.flinkmpc.core.hypergraph.EdgeCover;
import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.query.Rule;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.apache.flink.annotation.Internal;

/** The formulas, for IN input tuples, OUT results and p workers. */
public final class Bounds {

    /** The most relations for which {@code instance} goes through every subset. */
    public static final int MAX_SUBSET_RELATIONS = 20;

    private Bounds() {}

    /**
     * The bounds that apply to a rule and follow from sizes alone, by {@link Bound#key()}, in a
     * fixed order. All are finite. {@link #instance} and {@link #binHc} need more statistics.
     *
     * @param sizes the tuples of each atom
     * @param out the result's rows; for a grouped rule, its groups
     */
    public static Map<String, Double> applicable(Rule rule, int p, long[] sizes, double out) {
        if (p < 1 || out < 0 || sizes.length != rule.atoms().size()) {
            throw new IllegalArgumentException("Bounds need p >= 1, OUT >= 0 and a size an atom");
        }
        return new ApplicableBounds(p, sizes, out).of(rule);
    }

    /**
     * Whether a bound that a job has measured on one of its joins says anything about the rule. It
     * does not where the rule has conditions or groups, or needs less than that join's results.
     */
    @Internal
    public static boolean holdsIfMeasured(String key, Rule rule) {
        Hypergraph graph = rule.hypergraph();
        boolean isNeededWhole =
                rule.isGrouped()
                        ? Elimination.of(graph, rule.outputVariables()).isFreeConnex()
                        : graph.isAcyclic();
        return rule.isNaturalJoin() && (isNeededWhole || !key.equals(Bound.INSTANCE.key()));
    }

    /** IN/p. */
    public static double linear(double in, int p) {
        return in / p;
    }

    /** IN/p + √(OUT/p): optimal for two relations, and enough for any r-hierarchical join. */
    public static double binary(double in, double out, int p) {
        return in / p + Math.sqrt(out / p);
    }

    /** IN/p + OUT/p: the Yannakakis algorithm (section 4.1). */
    public static double yannakakis(double in, double out, int p) {
        return (in + out) / p;
    }

    /** IN/p + √(IN·OUT)/p: any acyclic join (section 5.1) or free-connex query (section 6). */
    public static double outputOptimal(double in, double out, int p) {
        return (in + Math.sqrt(in) * Math.sqrt(out)) / p;
    }

    /** IN/p^(1/max(1, k-1)) + (OUT/p)^(1/k), where k = ⌈log_IN OUT⌉ (section 3.2). */
    public static double rHierarchical(double in, double out, int p) {
        int k = 1;
        for (double power = in; in > 1 && power < out; power *= in) {
            k++;
        }
        return in / Math.pow(p, 1.0 / Math.max(1, k - 1)) + Math.pow(out / p, 1.0 / k);
    }

    /** IN/√p: line-3, whatever OUT is. */
    public static double line3WorstCase(double in, int p) {
        return in / Math.sqrt(p);
    }

    /** IN/p^(2/3): the triangle, whatever OUT is. */
    public static double triangleWorstCase(double in, int p) {
        return in / Math.pow(p, 2.0 / 3);
    }

    /** min(√(IN·OUT)/(p log IN), IN/√p), for IN ≤ OUT ≤ IN² (sections 4.3 and 5.2). */
    public static double line3Lower(double in, double out, int p) {
        return Math.min(Math.sqrt(in * out) / (p * log(in)), line3WorstCase(in, p));
    }

    /** min(IN/p + OUT/(p log(IN/3)), IN/p^(2/3)) (section 7). */
    public static double triangleLower(double in, double out, int p) {
        return Math.min(in / p + out / (p * log(in / 3)), triangleWorstCase(in, p));
    }

    /** L_Cartesian: the largest (∏ sizes of S / p)^(1/|S|) over sets S of relations. */
    public static double cartesian(double[] sizes, int p) {
        double[] ascending = Arrays.stream(sizes).sorted().toArray();
        if (ascending.length == 0 || ascending[0] == 0) {
            return 0;
        }
        double bound = 0;
        double logarithm = -Math.log(p);
        for (int count = 1; count <= ascending.length; count++) {
            logarithm += Math.log(ascending[ascending.length - count]);
            bound = Math.max(bound, Math.exp(logarithm / count));
        }
        return bound;
    }

    /**
     * L_instance: the largest (|Q(R, S)| / p)^(1/|S|), where Q(R, S) is the join of the relations S
     * without what dangles in the whole query. Leaving subsets out gives a weaker lower bound.
     *
     * @param subsetSizes |Q(R, S)| by S; for an aggregate, its projection on the output attributes
     */
    public static double instance(
            Map<? extends Collection<Integer>, ? extends Number> subsetSizes, int p) {
        return subsetSizes.entrySet().stream()
                .filter(entry -> !entry.getKey().isEmpty())
                .mapToDouble(entry -> root(entry.getValue(), entry.getKey().size(), p))
                .max()
                .orElse(0);
    }

    /**
     * L_instance over the output attributes (section 6), through every subset of the relations.
     * With all attributes as the output it is that of the full join of duplicate-free relations.
     *
     * @param projectionSize the distinct rows that the whole join has on some output attributes;
     *     asked once for each set that occurs
     */
    public static double instance(
            Hypergraph graph,
            Collection<String> output,
            ToDoubleFunction<Set<String>> projectionSize,
            int p) {
        if (graph.size() > MAX_SUBSET_RELATIONS) {
            throw new IllegalArgumentException(
                    "L_instance covers at most " + MAX_SUBSET_RELATIONS + " relations");
        }
        Map<Set<String>, Double> known = new HashMap<>();
        double bound = 0;
        for (int subset = 1; subset < 1 << graph.size(); subset++) {
            Set<String> attributes = new LinkedHashSet<>();
            for (int rest = subset; rest != 0; rest &= rest - 1) {
                attributes.addAll(graph.edge(Integer.numberOfTrailingZeros(rest)));
            }
            attributes.retainAll(output);
            Double size =
                    known.computeIfAbsent(
                            Collections.unmodifiableSet(attributes), projectionSize::applyAsDouble);
            bound = Math.max(bound, root(size, Integer.bitCount(subset), p));
        }
        return bound;
    }

    /**
     * L_BinHC (section 3.1) over the attribute sets whose degrees are given.
     *
     * <p>It is exact for tables of one bin. With more bins the formula is no longer a linear
     * program, and the result is the best packing reached by ascent from each bin's optimum: never
     * above the true value, and below it by at most the number of bins as a factor.
     */
    public static double binHc(Hypergraph graph, Collection<DegreeTable> tables, int p) {
        return tables.stream()
                .mapToDouble(table -> new ResidualPacking(graph, table, p).load())
                .max()
                .orElse(0);
    }

    /**
     * The AGM bound: the most results that duplicate-free relations of these sizes can have. It is
     * infinite where it passes the range of a double.
     */
    public static double agm(Hypergraph graph, double[] sizes) {
        if (Arrays.stream(sizes).anyMatch(size -> size == 0)) {
            return 0;
        }
        double[] logarithms = Arrays.stream(sizes).map(Math::log).toArray();
        return Math.exp(EdgeProgram.cheapestCover(graph, logarithms));
    }

    /** The fractional edge cover number ρ: the join has at most IN^ρ results. */
    public static double fractionalEdgeCover(Hypergraph graph) {
        double[] ones = new double[graph.size()];
        Arrays.fill(ones, 1);
        return EdgeProgram.cheapestCover(graph, ones);
    }

    /** The size of {@link EdgeCover#of}, which equals ρ for an acyclic join. */
    public static int integralEdgeCover(Hypergraph graph) {
        return EdgeCover.of(graph).edges().size();
    }

    private static double root(Number size, int relations, int p) {
        return Math.pow(size.doubleValue() / p, 1.0 / relations);
    }

    private static double log(double value) {
        return Math.log(Math.max(2, value)) / Math.log(2);
    }
}
