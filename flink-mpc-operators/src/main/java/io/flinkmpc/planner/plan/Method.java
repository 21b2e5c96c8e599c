package io.flinkmpc.planner.plan;

import io.flinkmpc.algorithms.AcyclicJoin;
import io.flinkmpc.algorithms.Line3;
import io.flinkmpc.algorithms.LinearAggroYannakakis;
import io.flinkmpc.algorithms.WorstCaseTriangle;
import io.flinkmpc.algorithms.hierarchy.HierarchicalPlacement;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.conditions.Condition;
import java.util.List;
import java.util.Locale;
import org.apache.flink.annotation.Internal;

/** The algorithms that can be asked for by name, with the queries that each of them fits. */
@Internal
public enum Method {
    YANNAKAKIS("an acyclic query", 64),
    OUTPUT_OPTIMAL("an acyclic query", AcyclicJoin.MOST_RELATIONS),
    INSTANCE_OPTIMAL("an r-hierarchical query", HierarchicalPlacement.MOST_RELATIONS),
    HYPERCUBE("any query", Integer.MAX_VALUE),
    BINHC("a query", 16),
    WORST_CASE_OPTIMAL("a line-3 or triangle query", Integer.MAX_VALUE),
    HASH("any query", Integer.MAX_VALUE),
    BINARY("any query", Integer.MAX_VALUE);

    private final String queries;
    private final int mostRelations;

    Method(String queries, int mostRelations) {
        this.queries = queries;
        this.mostRelations = mostRelations;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** What it needs, in words. */
    public String needs() {
        return queries
                + (mostRelations == Integer.MAX_VALUE
                        ? ""
                        : " of at most " + mostRelations + " relations");
    }

    public boolean fits(Hypergraph graph) {
        return graph.size() <= mostRelations
                && switch (this) {
                    case YANNAKAKIS, OUTPUT_OPTIMAL -> graph.isAcyclic();
                    case INSTANCE_OPTIMAL -> graph.isRHierarchical();
                    case WORST_CASE_OPTIMAL ->
                            Line3.of(graph).isPresent() || WorstCaseTriangle.fits(graph);
                    case HYPERCUBE, BINHC, HASH, BINARY -> true;
                };
    }

    /** Whether it fits a join, or in a grouped one what eager aggregation leaves of that. */
    public boolean fits(
            List<List<String>> relations,
            List<Condition> conditions,
            List<String> output,
            boolean grouped) {
        return fits(Hypergraph.of(relations))
                || (grouped
                        && fits(
                                LinearAggroYannakakis.elimination(relations, conditions, output)
                                        .residual()));
    }
}
