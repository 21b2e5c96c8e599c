package io.flinkmpc.examples;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcResult;
import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.core.instances.Instances;
import org.apache.flink.types.Row;

/**
 * Lists the triangles of the random instance of Hu and Yi, section 7. No algorithm can do much
 * better on it than min(IN/p + OUT/p, IN/p^(2/3)), so raising {@code --out} shows the load climb to
 * the worst case.
 *
 * <p>Options: {@code --in N}, {@code --out N}, {@code --output DIR}.
 */
public final class TriangleLowerBound {

    private TriangleLowerBound() {}

    public static void main(String[] arguments) throws Exception {
        ExampleJob job = new ExampleJob(arguments, "--in", "--out");
        long in = job.number("--in", 60_000);
        Instance data = Instances.triangle(in, job.number("--out", 20 * (in / 3)), 1);

        MpcResult<Row> result =
                MpcJoin.of("Q(a, b, c) :- R(b, c), S(a, c), T(a, b)")
                        .input("R", job.rows(data, "R1"))
                        .input("S", job.rows(data, "R2"))
                        .input("T", job.rows(data, "R3"))
                        .build();

        job.write("triangles", result);
        job.run("Triangle lower bound");
    }
}
