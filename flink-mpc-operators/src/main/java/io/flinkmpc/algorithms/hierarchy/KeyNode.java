package io.flinkmpc.algorithms.hierarchy;

import io.flinkmpc.core.hypergraph.AttributeForest;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A node of the attribute forest, over join attributes only. The forest hangs under a top node with
 * an empty key. Given a value of a node's key, what remains is the Cartesian product of its
 * components: the relations that end at it, then its children.
 *
 * @param key the attributes on the path from the top
 */
record KeyNode(List<String> key, List<Integer> ending, List<KeyNode> children) {
    static KeyNode top(Hypergraph graph) {
        List<String> unshared =
                graph.attributes().stream()
                        .filter(name -> graph.edgesWith(name).size() == 1)
                        .toList();
        AttributeForest forest = graph.without(unshared).attributeForest();
        return new KeyNode(List.of(), forest.emptyEdges(), under(List.of(), forest.roots()));
    }

    private static List<KeyNode> under(List<String> above, List<AttributeForest.Node> nodes) {
        List<KeyNode> result = new ArrayList<>();
        for (AttributeForest.Node node : nodes) {
            List<String> key = Relation.concat(above, node.attributes());
            result.add(new KeyNode(key, node.ending(), under(key, node.children())));
        }
        return result;
    }

    /** The relations at or under this node, in the order of its components. */
    List<Integer> relations() {
        return Stream.concat(
                        ending.stream(),
                        children.stream().flatMap(child -> child.relations().stream()))
                .toList();
    }

    /** The number of relations in each component. */
    int[] componentSizes() {
        return IntStream.concat(
                        ending.stream().mapToInt(relation -> 1),
                        children.stream().mapToInt(child -> child.relations().size()))
                .toArray();
    }

    /** The nodes under this one that hold a relation, from the top down. */
    List<KeyNode> pathTo(int relation) {
        List<KeyNode> path = new ArrayList<>();
        for (KeyNode child : children) {
            if (child.relations().contains(relation)) {
                path.add(child);
                path.addAll(child.pathTo(relation));
            }
        }
        return path;
    }
}
