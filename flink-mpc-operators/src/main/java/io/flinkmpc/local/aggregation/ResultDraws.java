package io.flinkmpc.local.aggregation;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.local.hash.SortedGroups;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import org.apache.flink.annotation.Internal;

/**
 * Uniformly random results of an acyclic join on the heap, in time linear in its input. Results are
 * counted from the leaves of a join tree up. Each draw then walks down, and takes a matching tuple
 * with a chance in proportion to its count.
 */
@Internal
public final class ResultDraws {
    /** About the most bytes that a tuple takes here, beside its own. */
    public static final int BYTES_OF_A_TUPLE = 48;

    private final JoinTree tree;
    private final List<Page> tuples;
    private final Map<Integer, Node> nodes = new HashMap<>();

    /**
     * A relation, grouped by the key that it shares with its parent.
     *
     * @param upTo for each place in a group, the results under the tuples up to there
     * @param links for each tuple of the parent, its group or -1
     */
    private record Node(SortedGroups groups, double[] upTo, int[] links) {
        double results(int group) {
            return group < 0 ? 0 : upTo[groups.starts[group + 1] - 1];
        }

        int draw(int group, SplittableRandom random) {
            double wanted = random.nextDouble() * results(group);
            int low = groups.starts[group];
            int high = groups.starts[group + 1] - 1;
            while (low < high) {
                int middle = (low + high) >>> 1;
                if (upTo[middle] > wanted) {
                    high = middle;
                } else {
                    low = middle + 1;
                }
            }
            return groups.rows[low];
        }
    }

    private ResultDraws(JoinTree tree, List<Page> tuples) {
        this.tree = tree;
        this.tuples = tuples;
    }

    /** Counts the join of one page for each edge of a hypergraph. */
    public static ResultDraws of(Hypergraph graph, List<Page> tuples) {
        int largest =
                Collections.max(
                        graph.joinTree().bottomUp(),
                        Comparator.comparingInt(relation -> tuples.get(relation).rows()));
        ResultDraws draws = new ResultDraws(graph.joinTree().rerooted(largest), tuples);
        draws.tree.bottomUp().forEach(relation -> draws.nodes.put(relation, draws.count(relation)));
        return draws;
    }

    /** The exact number of results. */
    public double results() {
        Node root = node(tree.root());
        return root.results(root.links[0]);
    }

    /** For each relation, its row in each of some results; none if the join is empty. */
    public int[][] draw(int count, SplittableRandom random) {
        int[][] rows = new int[tuples.size()][results() > 0 ? count : 0];
        List<Integer> bottomUp = tree.bottomUp();
        for (int place = bottomUp.size() - 1; place >= 0; place--) {
            int relation = bottomUp.get(place);
            Node node = node(relation);
            int[] above =
                    relation == tree.root()
                            ? new int[rows[relation].length]
                            : rows[tree.parent(relation)];
            Arrays.setAll(rows[relation], draw -> node.draw(node.links[above[draw]], random));
        }
        return rows;
    }

    private Node count(int relation) {
        int rows = tuples.get(relation).rows();
        double[] under = new double[rows];
        Arrays.fill(under, 1);
        for (int child : tree.children(relation)) {
            Node below = node(child);
            Arrays.setAll(
                    under, row -> RealSum.product(under[row], below.results(below.links[row])));
        }
        List<String> key = tree.sharedWithParent(relation);
        KeyTable table = new KeyTable(key.size());
        int[] groupOfRow = table.add(columns(relation, key));
        SortedGroups groups =
                new SortedGroups(SortedGroups.identity(rows), groupOfRow, table.size());
        double[] upTo = new double[rows];
        for (int group = 0; group < table.size(); group++) {
            double sum = 0;
            for (int place = groups.starts[group]; place < groups.starts[group + 1]; place++) {
                sum += under[groups.rows[place]];
                upTo[place] = sum;
            }
        }
        // The root hangs on one tuple with no attributes.
        Page parent =
                relation == tree.root()
                        ? new Page(1, new Column[0])
                        : columns(tree.parent(relation), key);
        return new Node(groups, upTo, table.find(parent));
    }

    private Page columns(int relation, List<String> key) {
        return tuples.get(relation)
                .select(JoinShape.positions(tree.hypergraph().edge(relation), key));
    }

    private Node node(int relation) {
        return Objects.requireNonNull(nodes.get(relation));
    }
}
