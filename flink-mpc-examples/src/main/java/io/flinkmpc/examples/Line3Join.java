package io.flinkmpc.examples;

import io.flinkmpc.Algorithm;
import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcResult;
import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.core.instances.Instances;
import org.apache.flink.types.Row;

/**
 * Joins three relations on which every order of binary joins ships half of the output (Hu and Yi,
 * section 4.1). The heavy/light algorithm of section 4.2 stays near IN/p + √(IN·OUT)/p.
 *
 * <p>Options: {@code --in N}, {@code --out N}, {@code --output DIR}.
 */
public final class Line3Join {

    private Line3Join() {}

    public static void main(String[] arguments) throws Exception {
        ExampleJob job = new ExampleJob(arguments, "--in", "--out");
        long in = job.number("--in", 60_000);
        Instance data = Instances.twoSided(in, job.number("--out", 10 * in), 1);

        MpcResult<Row> result =
                MpcJoin.of("Q(a, b, c, d) :- R(a, b), S(b, c), T(c, d)")
                        .input("R", job.rows(data, "R1"))
                        .input("S", job.rows(data, "R2"))
                        .input("T", job.rows(data, "R3"))
                        // Without this line, the job picks an algorithm from the data.
                        .algorithm(Algorithm.OUTPUT_OPTIMAL)
                        .build();

        job.write("line3", result);
        job.run("Line-3 join");
    }
}
