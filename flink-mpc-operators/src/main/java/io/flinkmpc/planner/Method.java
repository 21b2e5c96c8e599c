package io.flinkmpc.planner;

import io.flinkmpc.algorithms.AcyclicJoin;
import io.flinkmpc.algorithms.BinHc;
import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.HashJoins;
import io.flinkmpc.algorithms.HyperCube;
import io.flinkmpc.algorithms.InstanceOptimalJoin;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.Line3;
import io.flinkmpc.algorithms.WorstCaseLine3;
import io.flinkmpc.algorithms.WorstCaseTriangle;
import io.flinkmpc.algorithms.Yannakakis;
import io.flinkmpc.algorithms.grid.ValueStatistics;
import io.flinkmpc.algorithms.hierarchy.HierarchicalPlacement;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.primitives.Relation;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The algorithms that can be asked for by name, with the queries that each of them fits. */
enum Method {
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

    String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** What it needs, in words. */
    String needs() {
        return queries
                + (mostRelations == Integer.MAX_VALUE
                        ? ""
                        : " of at most " + mostRelations + " relations");
    }

    boolean fits(Hypergraph graph) {
        return graph.size() <= mostRelations
                && switch (this) {
                    case YANNAKAKIS, OUTPUT_OPTIMAL -> graph.isAcyclic();
                    case INSTANCE_OPTIMAL -> graph.isRHierarchical();
                    case WORST_CASE_OPTIMAL ->
                            Line3.of(graph).isPresent() || WorstCaseTriangle.fits(graph);
                    case HYPERCUBE, BINHC, HASH, BINARY -> true;
                };
    }

    /** Adds the join of relations whose hypergraph it fits. */
    void join(Joins joins, List<Relation> relations, Destination destination) {
        if (relations.size() == 1) {
            joins.joinLocally("emit", relations, destination);
            return;
        }
        switch (this) {
            case YANNAKAKIS -> Yannakakis.join(joins, relations, destination);
            case OUTPUT_OPTIMAL -> AcyclicJoin.join(joins, relations, destination);
            case INSTANCE_OPTIMAL -> InstanceOptimalJoin.join(joins, relations, destination);
            case HYPERCUBE -> HyperCube.join(joins, relations, destination);
            case BINHC -> BinHc.join(joins, relations, destination);
            case HASH -> HashJoins.join(joins, relations, destination);
            case BINARY -> JoinOrders.guarded(joins, relations, destination);
            case WORST_CASE_OPTIMAL -> {
                Optional<Line3> line = Line3.of(Relation.hypergraph(relations));
                if (line.isPresent()) {
                    WorstCaseLine3.join(joins, line.get(), relations, destination);
                } else {
                    new WorstCaseTriangle(joins, ValueStatistics.of(joins.plan(), relations))
                            .join(relations, destination);
                }
            }
        }
    }
}
