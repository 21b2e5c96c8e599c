package io.flinkmpc;

import io.flinkmpc.Explanation.Section;
import io.flinkmpc.core.hypergraph.AttributeForest;
import io.flinkmpc.core.hypergraph.CyclicParts;
import io.flinkmpc.core.hypergraph.Decomposition;
import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.core.hypergraph.MinimalPath;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Clause;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Puts into words what follows from a rule alone: its class, its tree, its conditions and groups.
 * The paper's classes and bounds are about natural joins, and are claimed of no other rule.
 */
final class RuleStructure {
    private final Rule rule;

    /** The atoms outside all groups, which are the edges of the graph. */
    private final List<Atom> atoms;

    private final List<Section> sections = new ArrayList<>();

    private RuleStructure(Rule rule) {
        this.rule = rule;
        this.atoms = rule.scope().ownAtoms().stream().map(rule.atoms()::get).toList();
    }

    static List<Section> of(Rule rule) {
        RuleStructure structure = new RuleStructure(rule);
        if (rule.isNaturalJoin()) {
            structure.describeNaturalJoin();
        } else {
            structure.describeBody();
        }
        return structure.sections;
    }

    private void describeNaturalJoin() {
        Hypergraph graph = graph();
        add("Class", graph.queryClass().label());
        if (graph.isAcyclic()) {
            graph.minimalPath().ifPresent(path -> add("Witness", witness(path)));
        }
        describeTree(graph);
        if (graph.isRHierarchical()) {
            describeForest(graph);
        }
        if (rule.isGrouped()) {
            describeAggregation(graph);
        }
    }

    private void describeBody() {
        Scope body = rule.scope();
        add(
                "Class",
                body.groups().isEmpty()
                        ? graph().queryClass().label()
                                + " without its conditions; with them, the paper's bounds do not apply"
                        : "none of the paper's, which are of inner joins; nor do its bounds apply");
        if (atoms.size() > 1) {
            describeTree(graph());
        }
        addTrees("Groups", members(body, Clause.Group.class), this::inside, this::label);
        addTrees("Conditions", members(body, Clause.Restriction.class), this::inside, this::label);
        if (rule.isGrouped()) {
            add("Grouped by", set(rule.outputVariables()));
        }
    }

    /** A clause, with the scope that it stands in. */
    private record Member(Scope scope, Clause clause) {}

    private static List<Member> members(Scope scope, Class<? extends Clause> kind) {
        return scope.clauses().stream()
                .filter(kind::isInstance)
                .map(clause -> new Member(scope, clause))
                .toList();
    }

    private List<Member> inside(Member member) {
        return member.clause instanceof Clause.Group group
                ? members(member.scope.of(group), Clause.class)
                : List.of();
    }

    private String label(Member member) {
        if (!(member.clause instanceof Clause.Group group)) {
            return member.scope.spell(member.clause);
        }
        String join =
                switch (group.role()) {
                    case INNER -> "inner join";
                    case OPTIONAL -> "optional join";
                    case FULL -> "full join";
                    case NOT -> "anti join";
                    case EXISTS -> "semi-join";
                };
        Set<String> key = member.scope.keyOf(group);
        return join + (key.isEmpty() ? " with no key" : " on " + String.join(", ", key));
    }

    private void describeTree(Hypergraph graph) {
        if (graph.isAcyclic()) {
            describe("Join tree", graph.joinTree(), this::atom);
            return;
        }
        List<String> lines = new ArrayList<>();
        graph.cyclicRemainder().forEach((edge, left) -> lines.add(set(left) + " of " + atom(edge)));
        sections.add(new Section("Left by the GYO reduction", lines));
        CyclicParts parts = CyclicParts.of(graph);
        if (parts.decomposes()) {
            describe("Tree of parts", parts.tree(), node -> label(parts.nodes().get(node), parts));
        }
    }

    private String label(List<Integer> node, CyclicParts parts) {
        Stream<String> cyclic =
                parts.parts().stream()
                        .filter(node::containsAll)
                        .map(part -> part.stream().map(this::atom))
                        .map(part -> part.collect(Collectors.joining(", ", "cyclic [", "]")));
        Stream<String> others =
                node.stream()
                        .filter(
                                edge ->
                                        parts.parts().stream()
                                                .noneMatch(part -> part.contains(edge)))
                        .map(this::atom);
        return Stream.concat(cyclic, others).collect(Collectors.joining(" and "));
    }

    private void describe(String title, JoinTree tree, IntFunction<String> label) {
        addTrees(
                title,
                List.of(tree.root()),
                tree::children,
                edge -> {
                    List<String> key = tree.sharedWithParent(edge);
                    String link = key.isEmpty() ? "  (product)" : "  on " + String.join(", ", key);
                    return label.apply(edge) + (edge == tree.root() ? "" : link);
                });
    }

    private Hypergraph graph() {
        return Hypergraph.of(atoms.stream().map(Atom::variables).toList());
    }

    private void describeForest(Hypergraph graph) {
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

    private String witness(MinimalPath path) {
        return "not r-hierarchical, because of the minimal path "
                + path
                + " through "
                + path.edges().stream().map(this::atom).collect(Collectors.joining(", "));
    }

    private void describeAggregation(Hypergraph graph) {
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
                    "the paper's bound does not cover this query. It is aggregated as early as possible"
                            + (graph.isAcyclic()
                                    ? ", and then joined on its keys or on a grid over the output attributes"
                                    : ", and each cyclic part takes the worst-case optimal join");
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
        return atoms.get(edge).toString();
    }

    private static String set(List<String> attributes) {
        return "{" + String.join(", ", attributes) + "}";
    }
}
