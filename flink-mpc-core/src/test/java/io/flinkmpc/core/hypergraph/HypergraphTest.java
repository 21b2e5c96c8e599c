package io.flinkmpc.core.hypergraph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HypergraphTest {
    private static final List<Hypergraph> GRAPHS = Hypergraphs.random(1500);

    @ParameterizedTest
    @CsvSource({
        "ab, tall-flat",
        "ab ab, tall-flat",
        "ab bc, tall-flat",
        "a b c, tall-flat",
        "a ab abc abcd abce abcf, tall-flat",
        "ab acd ace, hierarchical",
        "ab bc d, hierarchical",
        "a ab b, r-hierarchical",
        "ab acd ace ce e, r-hierarchical",
        "ab bc ca abc, r-hierarchical",
        "ab bc cd, acyclic",
        "ab bc ca, cyclic",
        "ab bc cd da - e, cyclic"
    })
    void classifiesThePapersExamples(String edges, String label) {
        assertThat(Hypergraphs.parse(edges).queryClass().label()).isEqualTo(label);
    }

    @Test
    void theRemainderOfACyclicJoinIsItsCycle() {
        assertThat(Hypergraphs.parse("xa abz bc ca cy").cyclicRemainder())
                .isEqualTo(
                        Map.of(1, List.of("a", "b"), 2, List.of("b", "c"), 3, List.of("c", "a")));
        assertThatThrownBy(() -> Hypergraphs.parse("ab bc ca").joinTree())
                .isInstanceOf(IllegalStateException.class);
    }

    @Test
    void acyclicityAgreesWithTheDefinition() {
        assertThat(GRAPHS).map(Hypergraph::queryClass).contains(QueryClass.values());
        for (Hypergraph graph : GRAPHS) {
            assertThat(graph.isAcyclic())
                    .as("%s", graph)
                    .isEqualTo(Hypergraphs.isAcyclic(graph.edges()));
        }
    }

    @Test
    void joinTreesAreCoherentFromEveryRoot() {
        for (Hypergraph graph : GRAPHS.stream().filter(Hypergraph::isAcyclic).toList()) {
            JoinTree chosen = graph.joinTree();
            for (int root = 0; root < graph.size(); root++) {
                JoinTree tree = chosen.rerooted(root);
                assertThat(Hypergraphs.isCoherentTree(graph.edges(), tree::parent))
                        .as("%s", graph)
                        .isTrue();
                assertThat(tree.children(root)).isEqualTo(chosen.neighbours(root));
                assertThat(tree.bottomUp()).hasSize(graph.size()).endsWith(root);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"a, 0", "ab bc cd, 1", "ab ac ad ae, 1", "a b c d, 1", "ab bc cd de ef, 2"})
    void joinTreesAreShallow(String edges, int height) {
        assertThat(Hypergraphs.parse(edges).joinTree().height()).isEqualTo(height);
    }

    @Test
    void handlesTheLongestChain() {
        Hypergraph chain =
                Hypergraph.of(
                        IntStream.range(0, 256)
                                .mapToObj(index -> List.of("x" + index, "x" + (index + 1)))
                                .toList());

        assertThat(chain.joinTree().height()).isEqualTo(128);
        assertThat(EdgeCover.of(chain).edges()).hasSize(129);
    }

    @Test
    void reducingKeepsOneOfEachMaximalEdge() {
        for (Hypergraph graph : GRAPHS) {
            Reduction reduction = graph.reduce();
            assertThat(reduction.kept().size() + reduction.removed().size())
                    .isEqualTo(graph.size());
            for (Reduction.Containment pair : reduction.removed()) {
                assertThat(reduction.kept()).contains(pair.container());
                assertThat(graph.edge(pair.edge())).isSubsetOf(graph.edge(pair.container()));
            }
            for (int edge : reduction.kept()) {
                assertThat(reduction.kept())
                        .filteredOn(other -> graph.edge(other).containsAll(graph.edge(edge)))
                        .containsExactly(edge);
            }
        }
    }

    @Test
    void eachEdgeOfAHierarchicalJoinIsAPathOfItsForest() {
        for (Hypergraph graph : GRAPHS.stream().filter(Hypergraph::isHierarchical).toList()) {
            AttributeForest forest = graph.attributeForest();
            Map<Integer, Set<String>> paths = new TreeMap<>();
            forest.emptyEdges().forEach(edge -> paths.put(edge, Set.of()));
            forest.roots().forEach(root -> collectPaths(root, Set.of(), paths));
            assertThat(paths.values())
                    .containsExactlyElementsOf(graph.edges().stream().map(Set::copyOf).toList());
        }
    }

    private static void collectPaths(
            AttributeForest.Node node, Set<String> above, Map<Integer, Set<String>> paths) {
        Set<String> path = new HashSet<>(above);
        path.addAll(node.attributes());
        node.ending().forEach(edge -> assertThat(paths.put(edge, path)).isNull());
        node.children().forEach(child -> collectPaths(child, path, paths));
    }

    @Test
    void anAcyclicJoinHasAMinimalPathExactlyIfItIsNotRHierarchical() {
        for (Hypergraph graph : GRAPHS.stream().filter(Hypergraph::isAcyclic).toList()) {
            Optional<MinimalPath> found = graph.minimalPath();
            assertThat(found.isEmpty()).as("%s", graph).isEqualTo(graph.isRHierarchical());
            if (found.isPresent()) {
                List<String> path = found.get().attributes();
                for (int step = 0; step < 3; step++) {
                    assertThat(graph.edge(found.get().edges().get(step)))
                            .containsAll(path.subList(step, step + 2));
                    for (String later : path.subList(step + 2, 4)) {
                        assertThat(graph.edgesWith(path.get(step)))
                                .doesNotContainAnyElementsOf(graph.edgesWith(later));
                    }
                }
            }
        }
    }

    @Test
    void edgeCoversAreSmallest() {
        for (Hypergraph graph : GRAPHS) {
            Predicate<List<List<String>>> covers =
                    edges ->
                            edges.stream()
                                    .flatMap(List::stream)
                                    .toList()
                                    .containsAll(graph.attributes());
            int fewest =
                    Hypergraphs.subsets(graph.edges()).stream()
                            .filter(covers)
                            .mapToInt(List::size)
                            .min()
                            .orElseThrow();
            EdgeCover cover = EdgeCover.of(graph);
            assertThat(cover.edges().stream().map(graph::edge).toList())
                    .hasSize(fewest)
                    .matches(edges -> covers.test(List.copyOf(edges)));
            assertThat(cover.witnesses().stream().flatMap(name -> graph.edgesWith(name).stream()))
                    .doesNotHaveDuplicates();
        }
    }
}
