package io.flinkmpc.algorithms;

import io.flinkmpc.binding.RuleShape;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.Runs;
import io.flinkmpc.planner.Planner;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.LocalRunner;
import io.flinkmpc.spi.TableStatistics;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Assumptions;

/** A listing query over tuples of numbers, large enough to show load. */
record Workload(String name, List<List<String>> relations, List<Page> pages) {
    static Workload of(String name, Instance instance) {
        List<List<String>> relations = new ArrayList<>();
        List<Page> pages = new ArrayList<>();
        for (Atom atom : instance.rule().atoms()) {
            relations.add(atom.variables());
            Page page = new Page(atom.variables().size());
            instance.generate(atom.relation(), 0, 1, tuple -> add(page, tuple));
            pages.add(page);
        }
        return new Workload(name, relations, pages);
    }

    static Workload of(String name, String shape, Page... pages) {
        return new Workload(name, TestQuery.shape(shape), List.of(pages));
    }

    /** The rule for a shape such as {@code "ab bc"}. */
    static Rule rule(String shape) {
        return rule(TestQuery.shape(shape));
    }

    private static Rule rule(List<List<String>> relations) {
        String body =
                IntStream.range(0, relations.size())
                        .mapToObj(
                                index ->
                                        "R"
                                                + index
                                                + "("
                                                + String.join(", ", relations.get(index))
                                                + ")")
                        .collect(Collectors.joining(", "));
        return Rule.parse(
                "Q(" + String.join(", ", Hypergraph.of(relations).attributes()) + ") :- " + body);
    }

    static Page tuples(int count, IntFunction<long[]> tuple) {
        Page page = new Page(tuple.apply(0).length);
        IntStream.range(0, count).forEach(index -> add(page, tuple.apply(index)));
        return page;
    }

    /** The edges of a graph in ../shared; skips the test where that is absent. */
    static Page graph(String file) {
        Path path = Path.of("../../shared/data/snap", file);
        Assumptions.assumeTrue(Files.exists(path), () -> "Needs " + path);
        Page page = new Page(2);
        try (InputStream raw = Files.newInputStream(path);
                InputStream in = file.endsWith(".gz") ? new GZIPInputStream(raw) : raw) {
            new String(in.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .forEach(
                            line ->
                                    add(
                                            page,
                                            Arrays.stream(line.trim().split("\\s+"))
                                                    .mapToLong(Long::parseLong)
                                                    .toArray()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return page;
    }

    double in() {
        return pages.stream().mapToLong(Page::rows).sum();
    }

    /** Enumerates every result, and counts them. */
    LocalRunner.Outcome run(String algorithm, int workers) {
        return new LocalRunner(Planner.plan(problem(algorithm, workers))).run(pages, new Dropped());
    }

    /** Runs {@code auto} with what the command finds out about its files. */
    LocalRunner.Outcome runKnowing(int workers) {
        return run(knowing(workers));
    }

    /** Runs {@code auto} with the rows and distinct values that a catalog holds. */
    LocalRunner.Outcome runWithCatalog(int workers) {
        return run(problem("auto", workers).expecting(estimates(false)));
    }

    LocalRunner.Outcome run(JoinProblem problem) {
        return run(problem, new Dropped());
    }

    LocalRunner.Outcome run(JoinProblem problem, PageSink results) {
        List<Page> inputs =
                problem.grouped()
                        ? pages.stream()
                                .map(page -> page.with(Column.repeat(1, page.rows())))
                                .toList()
                        : pages;
        return new LocalRunner(Planner.plan(problem)).run(inputs, results);
    }

    /** The problem with what the command finds out about its files. */
    JoinProblem knowing(int workers) {
        return new RuleShape(rule(relations)).knowing(problem("auto", workers), statistics(true));
    }

    List<Estimate> estimates(boolean withDegrees) {
        Map<String, TableStatistics> statistics = statistics(withDegrees);
        return new RuleShape(rule(relations)).knowing(problem("auto", 1), statistics).estimates();
    }

    private Map<String, TableStatistics> statistics(boolean withDegrees) {
        Map<String, TableStatistics> statistics = new HashMap<>();
        for (int index = 0; index < pages.size(); index++) {
            Page page = pages.get(index);
            Map<Integer, TableStatistics.Values> columns = new HashMap<>();
            for (int at = 0; at < page.width(); at++) {
                double bytes =
                        (double) page.select(at).roughWireBytes() / page.rows() - Page.PACKED_WORD;
                TableStatistics.Values read =
                        TableStatistics.Values.of(
                                Arrays.stream(SumByKey.hashes(page.select(at))), bytes);
                columns.put(
                        at,
                        withDegrees
                                ? read
                                : new TableStatistics.Values(read.distinct(), 0, 0, bytes));
            }
            statistics.put(
                    "R" + index,
                    new TableStatistics(OptionalDouble.of(page.rows()), 1, columns, List.of()));
        }
        return statistics;
    }

    /** Without the attributes that neither join nor are output, which a rule's scans drop. */
    Workload keeping(String output) {
        Hypergraph graph = Hypergraph.of(relations);
        List<List<String>> kept = new ArrayList<>();
        List<Page> narrow = new ArrayList<>();
        for (List<String> relation : relations) {
            List<String> own =
                    relation.stream()
                            .filter(one -> graph.edgesWith(one).size() > 1 || output.contains(one))
                            .toList();
            narrow.add(pages.get(kept.size()).select(JoinShape.positions(relation, own)));
            kept.add(own);
        }
        return new Workload(name, kept, narrow);
    }

    /** Counts the results by some attributes. */
    JoinProblem grouping(String output, int workers) {
        return grouping(output, workers, "auto");
    }

    JoinProblem grouping(String output, int workers, String algorithm) {
        return new JoinProblem(
                relations,
                TestQuery.shape(output).get(0),
                true,
                List.of(TestQuery.Count.INSTANCE),
                workers,
                algorithm);
    }

    JoinProblem problem(String algorithm, int workers) {
        List<String> output = Hypergraph.of(relations).attributes();
        return new JoinProblem(relations, output, false, List.of(), workers, algorithm);
    }

    @Override
    public String toString() {
        return name;
    }

    /** Takes results as runs where a join has them, since load does not depend on writing them. */
    private static final class Dropped implements PageSink {
        @Override
        public void add(Page page) {}

        @Override
        public boolean takesRuns() {
            return true;
        }

        @Override
        public void addRuns(Runs runs) {}
    }

    private static void add(Page page, long[] tuple) {
        for (int index = 0; index < tuple.length; index++) {
            page.column(index).addWord(tuple[index]);
        }
        page.endRows(1);
    }
}
