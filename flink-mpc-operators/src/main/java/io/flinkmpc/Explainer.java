package io.flinkmpc;

import io.flinkmpc.Explanation.Section;
import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.binding.RuleShape;
import io.flinkmpc.core.hypergraph.AttributeForest;
import io.flinkmpc.core.hypergraph.Decomposition;
import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.core.hypergraph.MinimalPath;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.local.RealSum;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.planner.Estimate;
import io.flinkmpc.planner.JoinProblem;
import io.flinkmpc.planner.Planner;
import io.flinkmpc.planner.Rationale;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.annotation.Nullable;

/** Puts the structure of a rule, and the rounds that it will take, into words. */
final class Explainer {
    private final Rule rule;
    private final Hypergraph graph;
    private final boolean annotated;
    private final List<Section> sections = new ArrayList<>();

    Explainer(Rule rule, boolean annotated) {
        this.rule = rule;
        this.graph = rule.hypergraph();
        this.annotated = annotated;
    }

    Explanation explain(
            Algorithm algorithm, int workers, List<Estimate> estimates, @Nullable Ranking ranking) {
        // The rounds depend on whether there are annotations, and not on which they are.
        List<Annotation> annotations = annotated ? List.of(RealSum.INSTANCE) : List.of();
        JoinProblem problem =
                new RuleShape(rule)
                        .problem(annotations, workers, algorithm.label())
                        .expecting(estimates)
                        .withRanking(ranking);
        List<String> rounds = Planner.plan(problem).rounds();
        List<String> labels = Planner.fitting(problem);
        List<Algorithm> applicable =
                labels.stream().map(Algorithm::parse).filter(one -> one != Algorithm.AUTO).toList();
        add("Query", rule.toString());
        add("Class", graph.queryClass().label());
        if (graph.isAcyclic()) {
            describeAcyclic();
        } else {
            describeCyclic();
        }
        if (rule.isGrouped()) {
            describeAggregation();
        }
        add("Algorithm", algorithm.label());
        add(
                "Applicable",
                applicable.stream().map(Algorithm::label).collect(Collectors.joining(", ")));
        add("Workers", Integer.toString(workers));
        if (algorithm == Algorithm.AUTO) {
            Rationale rationale = Planner.explain(problem);
            add("Known", rationale.known());
            add("Measured", rationale.measured());
            add("Chosen", rationale.chosen());
        }
        sections.add(
                new Section(
                        "Rounds",
                        IntStream.range(0, rounds.size())
                                .mapToObj(round -> (round + 1) + ". " + rounds.get(round))
                                .toList()));
        return new Explanation(
                rule,
                graph,
                graph.queryClass().label(),
                algorithm,
                applicable,
                workers,
                rounds,
                sections);
    }

    private void describeAcyclic() {
        graph.minimalPath().ifPresent(path -> add("Witness", witness(path)));
        JoinTree tree = graph.joinTree();
        addTrees(
                "Join tree",
                List.of(tree.root()),
                tree::children,
                edge -> {
                    List<String> key = tree.sharedWithParent(edge);
                    String link = key.isEmpty() ? "  (product)" : "  on " + String.join(", ", key);
                    return atom(edge) + (edge == tree.root() ? "" : link);
                });
        if (graph.isRHierarchical()) {
            List<Integer> kept = graph.reduce().kept();
            addTrees(
                    "Attribute forest",
                    graph.select(kept).attributeForest().roots(),
                    AttributeForest.Node::children,
                    node ->
                            String.join(", ", node.attributes())
                                    + node.ending().stream()
                                            .map(edge -> "  " + atom(kept.get(edge)))
                                            .collect(Collectors.joining()));
        }
    }

    private String witness(MinimalPath path) {
        return "not r-hierarchical, because of the minimal path "
                + path
                + " through "
                + path.edges().stream().map(this::atom).collect(Collectors.joining(", "));
    }

    private void describeCyclic() {
        List<String> lines = new ArrayList<>();
        graph.cyclicRemainder().forEach((edge, left) -> lines.add(set(left) + " of " + atom(edge)));
        sections.add(new Section("Left by the GYO reduction", lines));
    }

    private void describeAggregation() {
        Elimination elimination = Elimination.of(graph, rule.outputVariables());
        add("Grouped by", set(rule.outputVariables()));
        add("Free-connex", elimination.isFreeConnex() ? "yes" : "no");
        Decomposition.of(graph, rule.outputVariables()).ifPresent(this::describe);
        add("Out-hierarchical", elimination.isOutHierarchical() ? "yes" : "no");
        String bound;
        if (elimination.isOutHierarchical()) {
            bound = "IN/p + L_instance over the output attributes (Hu and Yi, section 6)";
        } else if (elimination.isFreeConnex()) {
            bound = "IN/p + sqrt(IN * OUT)/p, where OUT counts groups (Hu and Yi, section 6)";
        } else {
            bound =
                    "the paper's bound does not cover this query. It is aggregated as early as"
                            + " possible, joined with balance, and combined before the last exchange";
        }
        add("Load bound", bound);
    }

    private void describe(Decomposition decomposition) {
        addTrees(
                "Width-1 decomposition",
                List.of(decomposition.root()),
                decomposition::children,
                index -> {
                    Decomposition.Node node = decomposition.nodes().get(index);
                    return (node.added() ? set(node.attributes()) + " of " : "")
                            + atom(node.edge())
                            + (node.connex() ? "  [connex]" : "");
                });
    }

    private <N> void addTrees(
            String title, List<N> roots, Function<N, List<N>> children, Function<N, String> label) {
        if (!roots.isEmpty()) {
            sections.add(new Section(title, outline(roots, children, label)));
        }
    }

    private static <N> List<String> outline(
            List<N> nodes, Function<N, List<N>> children, Function<N, String> label) {
        List<String> lines = new ArrayList<>();
        for (N node : nodes) {
            lines.add(label.apply(node));
            outline(children.apply(node), children, label).forEach(line -> lines.add("  " + line));
        }
        return lines;
    }

    private void add(String title, String line) {
        sections.add(new Section(title, List.of(line)));
    }

    private String atom(int edge) {
        return rule.atoms().get(edge).toString();
    }

    private static String set(List<String> attributes) {
        return "{" + String.join(", ", attributes) + "}";
    }
}
