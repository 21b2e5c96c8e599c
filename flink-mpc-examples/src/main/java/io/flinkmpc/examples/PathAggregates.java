package io.flinkmpc.examples;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcResult;
import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.core.instances.Instances;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.semiring.Semirings;
import java.util.StringJoiner;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.types.Row;

/**
 * Two aggregates over the k-hop paths of a skewed graph, in one job. The paths are never listed, so
 * the load is linear however many there are (Hu and Yi, section 6).
 *
 * <p>Options: {@code --edges N}, {@code --hops K}, {@code --output DIR}.
 */
public final class PathAggregates {

    private PathAggregates() {}

    public static void main(String[] arguments) throws Exception {
        ExampleJob job = new ExampleJob(arguments, "--edges", "--hops");
        long hops = job.number("--hops", 3);
        if (hops < 1 || hops > Rule.MAX_ATOMS) {
            throw new IllegalArgumentException("--hops must be from 1 to " + Rule.MAX_ATOMS);
        }
        String[] columns = {"source", "target", "cost"};
        DataStream<Row> edges =
                job.rows(graph(job.number("--edges", 50_000)), "E")
                        .map(
                                edge ->
                                        Row.of(
                                                edge.getField(0),
                                                edge.getField(1),
                                                edge.<Long>getFieldAs(2) / 100.0),
                                Types.ROW_NAMED(columns, Types.LONG, Types.LONG, Types.DOUBLE));

        // Paths(v0, count(*)) :- E(v0, v1, _), E(v1, v2, _), E(v2, v3, _)
        MpcResult<Row> counts =
                MpcJoin.of("Paths(v0, count(*)) :- " + path("v0", hops)).input("E", edges).build();

        // From vertex 1 to each other: costs add up along a route, and the least sum wins.
        MpcResult<Row> routes =
                MpcJoin.of("Routes(v" + hops + ") :- " + path("1", hops))
                        .input("E", edges)
                        .annotation("E", "cost")
                        .aggregate("cost", Semirings.minPlus(), Types.DOUBLE)
                        .build();

        job.write("paths", counts);
        job.write("routes", routes);
        job.run("Path aggregates");
    }

    private static String path(String start, long hops) {
        StringJoiner atoms = new StringJoiner(", ").add("E(" + start + ", v1, _)");
        for (int hop = 1; hop < hops; hop++) {
            atoms.add("E(v" + hop + ", v" + (hop + 1) + ", _)");
        }
        return atoms.toString();
    }

    /** Ten edges a vertex, with Zipf endpoints and a cost in cents. */
    static Instance graph(long edges) {
        Rule twoHops = Rule.parse("Q(a) :- E(a, b, cents), E(b, c, _)");
        return Instances.zipf(twoHops, 2 * edges, 1 + edges / 10, 0.8, 1);
    }
}
