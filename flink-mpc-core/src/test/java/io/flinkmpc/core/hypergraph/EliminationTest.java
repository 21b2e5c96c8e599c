package io.flinkmpc.core.hypergraph;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;

class EliminationTest {

    @Test
    void countingPathsByStartFoldsFromTheFarEnd() {
        Elimination elimination = Elimination.of(Hypergraphs.parse("ab bc cd"), List.of("a"));

        assertThat(elimination.steps())
                .containsExactly(
                        new Elimination.SumOut(2, List.of("c")),
                        new Elimination.Fold(2, 1),
                        new Elimination.SumOut(1, List.of("b")),
                        new Elimination.Fold(1, 0),
                        new Elimination.SumOut(0, List.of("a")));
        assertThat(elimination.remaining()).containsExactly(0);
    }

    @Test
    void agreesWithTheDefinitionsForEveryOutput() {
        for (Hypergraph graph : Hypergraphs.random(250)) {
            for (List<String> output : Hypergraphs.subsets(graph.attributes())) {
                List<List<String>> extended = new ArrayList<>(graph.edges());
                extended.add(output);
                boolean freeConnex =
                        Hypergraphs.isAcyclic(graph.edges()) && Hypergraphs.isAcyclic(extended);
                List<String> hidden = new ArrayList<>(graph.attributes());
                hidden.removeAll(output);

                Elimination elimination = Elimination.of(graph, output);
                Optional<Decomposition> decomposition = Decomposition.of(graph, output);

                assertThat(elimination.isFreeConnex()).isEqualTo(freeConnex);
                assertThat(elimination.isOutHierarchical())
                        .isEqualTo(freeConnex && graph.without(hidden).isRHierarchical());
                assertThat(decomposition.isPresent()).isEqualTo(freeConnex);
                decomposition.ifPresent(tree -> checkDecomposition(graph, output, tree));
            }
        }
    }

    private static void checkDecomposition(
            Hypergraph graph, List<String> output, Decomposition tree) {
        List<Decomposition.Node> nodes = tree.nodes();
        List<List<String>> sets = nodes.stream().map(Decomposition.Node::attributes).toList();
        assertThat(Hypergraphs.isCoherentTree(sets, node -> nodes.get(node).parent())).isTrue();
        assertThat(sets.subList(0, graph.size())).isEqualTo(graph.edges());
        assertThat(nodes).allMatch(node -> graph.edge(node.edge()).containsAll(node.attributes()));
        assertThat(tree.connexSubset()).contains(tree.root());
        Set<String> held = new HashSet<>();
        for (int node : tree.connexSubset()) {
            held.addAll(sets.get(node));
            assertThat(node == tree.root() || nodes.get(nodes.get(node).parent()).connex())
                    .isTrue();
        }
        assertThat(held).isEqualTo(Set.copyOf(output));
    }
}
