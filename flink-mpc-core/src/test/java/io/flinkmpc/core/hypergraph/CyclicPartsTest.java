package io.flinkmpc.core.hypergraph;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CyclicPartsTest {
    @ParameterizedTest
    @CsvSource({
        "ab bc cd, '', false",
        "ab bc ca, ab bc ca, false",
        "ab bc ca a ab, a ab ab bc ca, false",
        "ab ac ad bc bd cd, ab ac ad bc bd cd, false",
        "ab bc cd da ae ef, ab bc cd da, true",
        "ab bc ca ad de ef fd, ab bc ca | de ef fd, true",
        "ab bc ca ad de ea a, ab bc ca | ad de ea, true",
        "ab bc ca bd cd, ab bc ca | bc bd cd, true",
        "ab bc ca de ef fd, ab bc ca | de ef fd, true",
        "abde bc ca ef fd, abde bc ca | abde ef fd, true"
    })
    void theSamePartsInAnyOrder(String shape, String expected, boolean decomposes) {
        List<String> words = new ArrayList<>(List.of(shape.split(" ")));
        Random random = new Random(1);
        for (int order = 0; order < 20; order++) {
            Collections.shuffle(words, random);
            CyclicParts parts = CyclicParts.of(Hypergraphs.parse(String.join(" ", words)));
            String found =
                    parts.parts().stream()
                            .map(part -> part.stream().map(words::get).sorted())
                            .map(part -> part.collect(Collectors.joining(" ")))
                            .sorted()
                            .collect(Collectors.joining(" | "));
            assertThat(found).isEqualTo(expected);
            assertThat(parts.decomposes()).isEqualTo(decomposes);
        }
    }

    @Test
    void aTailReachesThePartFromItsFarEnd() {
        assertThat(CyclicParts.of(Hypergraphs.parse("ab bc ca ad de")).semiJoins())
                .containsExactly(
                        new CyclicParts.SemiJoinStep(3, 4),
                        new CyclicParts.SemiJoinStep(0, 3),
                        new CyclicParts.SemiJoinStep(2, 3));
    }

    @Test
    void thePartsAreCyclicAndTheNodesFormAJoinTree() {
        Random random = new Random(2);
        int decomposed = 0;
        for (int round = 0; round < 2000; round++) {
            List<List<String>> edges = new ArrayList<>();
            for (int left = 3 + random.nextInt(7); left > 0; left--) {
                IntStream letters = random.ints(2 + random.nextInt(4) / 3, 'a', 'j');
                edges.add(letters.mapToObj(Character::toString).toList());
            }
            Hypergraph graph = Hypergraph.of(edges);
            CyclicParts parts = CyclicParts.of(graph);
            decomposed += parts.parts().size() > 1 ? 1 : 0;
            assertThat(parts.parts().isEmpty()).isEqualTo(graph.isAcyclic());
            assertThat(parts.parts())
                    .noneMatch(part -> Hypergraphs.isAcyclic(graph.select(part).edges()));
            assertThat(parts.nodes().stream().flatMap(List::stream).sorted())
                    .containsExactlyElementsOf(IntStream.range(0, graph.size()).boxed().toList());
            List<List<String>> nodes =
                    parts.nodes().stream().map(node -> graph.select(node).attributes()).toList();
            assertThat(Hypergraphs.isCoherentTree(nodes, parts.tree()::parent)).isTrue();
        }
        assertThat(decomposed).isGreaterThan(50);
    }
}
