package io.flinkmpc.benchmarks.micro;

import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageCodec;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Nanoseconds a value to turn a page into bytes and back. */
public class PageCodecBenchmark extends MicroBenchmark {
    private static final int WIDTH = 4;

    @Param public Values values = Values.WORDS;

    private final Page decoded = new Page(WIDTH);
    private Page page = new Page(WIDTH);
    private byte[] encoded = {};

    @Setup
    public void generate() {
        page = values.page(WIDTH, 1_000_000, new SplittableRandom(1));
        encoded = encode();
    }

    @Benchmark
    @OperationsPerInvocation(WIDTH * Page.ROWS)
    public byte[] encode() {
        return PageCodec.encode(page);
    }

    @Benchmark
    @OperationsPerInvocation(WIDTH * Page.ROWS)
    public Page decode() {
        decoded.clear();
        PageCodec.decode(encoded, decoded);
        return decoded;
    }
}
