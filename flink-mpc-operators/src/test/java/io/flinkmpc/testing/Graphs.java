package io.flinkmpc.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.types.Row;

/** A small skewed graph, and its paths by nested loops. */
public final class Graphs {
    public static final String LINE_3 = "Q(a, b, c, d) :- G(a, b), G(b, c), G(c, d)";
    public static final TypeInformation<Row> EDGE = TestCluster.longs("source", "target");
    public static final List<Row> SKEWED = skewed();

    private Graphs() {}

    /** The rows of {@link #LINE_3} over {@link #SKEWED}. */
    public static List<Row> paths() {
        List<Row> paths = new ArrayList<>();
        for (Row first : SKEWED) {
            for (Row second : after(first)) {
                for (Row third : after(second)) {
                    paths.add(Row.join(first, third));
                }
            }
        }
        return paths;
    }

    private static List<Row> after(Row edge) {
        return SKEWED.stream().filter(next -> next.getField(0).equals(edge.getField(1))).toList();
    }

    private static List<Row> skewed() {
        Random random = new Random(3);
        List<Row> edges = new ArrayList<>();
        for (int edge = 0; edge < 300; edge++) {
            edges.add(
                    Row.of(
                            (long) Math.pow(300, random.nextDouble()),
                            (long) Math.pow(300, random.nextDouble())));
        }
        return List.copyOf(edges);
    }
}
