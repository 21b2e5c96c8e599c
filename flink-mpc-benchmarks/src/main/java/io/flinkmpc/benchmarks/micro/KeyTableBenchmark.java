package io.flinkmpc.benchmarks.micro;

import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.pages.Page;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.infra.Blackhole;

/** Nanoseconds a row to number keys and to look them up, in and out of the processor's cache. */
public class KeyTableBenchmark extends MicroBenchmark {
    private static final int PAGES = 512;

    @Param({"WORDS", "STRINGS"})
    public Values values = Values.WORDS;

    @Param({"1000", "1000000"})
    public int domain;

    private List<Page> pages = List.of();
    private KeyTable filled = new KeyTable(1);

    @Setup
    public void generate() {
        SplittableRandom random = new SplittableRandom(1);
        pages = Stream.generate(() -> values.page(1, domain, random)).limit(PAGES).toList();
        filled = add();
    }

    @Benchmark
    @OperationsPerInvocation(PAGES * Page.ROWS)
    public KeyTable add() {
        KeyTable table = new KeyTable(1);
        pages.forEach(table::add);
        return table;
    }

    @Benchmark
    @OperationsPerInvocation(PAGES * Page.ROWS)
    public void find(Blackhole results) {
        pages.forEach(page -> results.consume(filled.find(page)));
    }
}
