package io.flinkmpc.algorithms;

import io.flinkmpc.core.instances.Instances;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Hard and easy data of each class of query, with at least {@code in} tuples. */
final class Workloads {
    private static final String Q1 = "a ab abc abcd abce abcf";
    private static final String Q2 = "ab acd ace";

    private Workloads() {}

    static List<Workload> line3(int in) {
        int n = in / 3 + 1;
        Page unique = Workload.tuples(n, i -> row(i, i));
        Random random = new Random(1);
        return List.of(
                Workload.of("two-sided", Instances.twoSided(in, 60L * in, 1)),
                Workload.of("one-sided", Instances.oneSided(in, 30L * in, 1)),
                Workload.of("random, small output", Instances.randomLine3(in, 5L * in, 1)),
                Workload.of("random, large output", Instances.randomLine3(in, 100L * in, 1)),
                zipf("line-3 Zipf", "ab bc cd", in, 100),
                Workload.of("unique keys", "ab bc cd", unique, unique, unique),
                Workload.of(
                        "all dangling",
                        "ab bc cd",
                        unique,
                        Workload.tuples(n, i -> row(-1 - i, i)),
                        unique),
                Workload.of(
                        "one path of hot keys",
                        "ab bc cd",
                        Workload.tuples(n, i -> row(i, i < 2000 ? 0 : i)),
                        unique,
                        Workload.tuples(n, i -> row(i < 2000 ? 0 : i, i))),
                Workload.of(
                        "large middle",
                        "ab bc cd",
                        Workload.tuples(600, i -> row(i, i / 3)),
                        Workload.tuples(in, i -> row(random.nextInt(200), random.nextInt(200))),
                        Workload.tuples(600, i -> row(i / 3, i))),
                Workload.of(
                        "few repeated pairs",
                        "ab bc cd",
                        Workload.tuples(2400, i -> row(i, i % 100)),
                        Workload.tuples(in, i -> row(i < 10_000 ? i % 100 : i, i % 100)),
                        Workload.tuples(2400, i -> row(i % 100, i))));
    }

    static List<Workload> hierarchical(int in) {
        int n = in / 3 + 1;
        Page unique = Workload.tuples(n, i -> row(i, i));
        Page hot = Workload.tuples(n, i -> row(i < 300 ? 0 : i, i));
        return List.of(
                Workload.of("star with one hot key", "ab ac ad", hot, hot, hot),
                Workload.of("star of unique keys", "ab ac ad", unique, unique, unique),
                Workload.of(
                        "star of one key",
                        "ab ac ad",
                        Workload.tuples(in, i -> row(0, i)),
                        Workload.tuples(10, i -> row(0, i)),
                        Workload.tuples(5, i -> row(0, i))),
                zipf("Zipf star", "ab ac ad", in, 60),
                zipf("Zipf pair", "ab ac", in, 60),
                Workload.of("Q1", Instances.rHierarchical(Workload.rule(Q1), in, 20L * in, 1)),
                Workload.of("Q2", Instances.rHierarchical(Workload.rule(Q2), in, 20L * in, 1)),
                Workload.of(
                        "Q2 with skew on both levels",
                        Q2,
                        Workload.tuples(200, i -> row(i < 100 ? i % 10 : i, i)),
                        Workload.tuples(in / 2, i -> row(i % 7, i < 3000 ? i % 2 : i, i)),
                        Workload.tuples(in / 2, i -> row(i % 7, i < 3000 ? i % 2 : i, i))),
                zipf("contained relations", "a ab b", in, 60),
                Workload.of(
                        "lopsided product",
                        "a b c",
                        Workload.tuples(in, i -> row(i)),
                        Workload.tuples(12, i -> row(i)),
                        Workload.tuples(3, i -> row(i))),
                Workload.of(
                        "example of case 2",
                        "d ab bc",
                        Workload.tuples(1, i -> row(i)),
                        Workload.tuples(in, i -> row(i, 0)),
                        Workload.tuples(64, i -> row(0, i))));
    }

    static List<Workload> acyclic(int in) {
        List<Workload> workloads = new ArrayList<>();
        for (String shape :
                List.of("ab bc cd de", "ab bc cd de ef", "abc ad be cf", "abc ad be cf fg")) {
            workloads.add(
                    Workload.of(
                            shape + " random",
                            Instances.embeddedLine3(Workload.rule(shape), in, 20L * in, 1)));
            workloads.add(zipf(shape + " Zipf", shape, in, 50));
            List<Page> unique = new ArrayList<>();
            for (List<String> relation : TestQuery.shape(shape)) {
                unique.add(
                        Workload.tuples(
                                in / 4 + 1, i -> relation.stream().mapToLong(name -> i).toArray()));
            }
            workloads.add(new Workload(shape + " unique", TestQuery.shape(shape), unique));
        }
        List<Page> hard = Workload.of("", Instances.twoSided(in, 60L * in, 1)).pages();
        Page first = distinctPairs(hard.get(0).column(0));
        Page last = distinctPairs(hard.get(2).column(1));
        workloads.add(
                Workload.of(
                        "two-sided line-4",
                        "ab bc cd de",
                        hard.get(0),
                        hard.get(1),
                        hard.get(2),
                        last));
        workloads.add(
                Workload.of(
                        "two-sided line-5",
                        "ab bc cd de ef",
                        first,
                        hard.get(0),
                        hard.get(1),
                        hard.get(2),
                        last));
        return workloads;
    }

    static List<Workload> triangles(int in) {
        int n = in / 3 + 1;
        Random random = new Random(1);
        Page hub =
                Workload.tuples(
                        n,
                        i ->
                                i % 4 == 0
                                        ? row(0, i / 4)
                                        : i % 4 == 1
                                                ? row(i / 4, 0)
                                                : row(
                                                        random.nextInt(n / 4),
                                                        random.nextInt(n / 4)));
        return List.of(
                Workload.of("lower bound, few values", Instances.triangle(in, in, 1)),
                Workload.of("lower bound", Instances.triangle(in, 10L * in, 1)),
                Workload.of("one vertex in half of the edges", "ab bc ca", hub, hub, hub));
    }

    static Workload zipf(String name, String shape, int in, long outPerIn) {
        Rule rule = Workload.rule(shape);
        long domain = in / rule.atoms().size();
        return Workload.of(
                name,
                Instances.zipf(
                        rule, in, domain, Instances.zipfSkew(rule, in, domain, outPerIn * in), 1));
    }

    private static Page distinctPairs(Column column) {
        long[] values = Arrays.stream(column.words(), 0, column.size()).distinct().toArray();
        return Workload.tuples(values.length, i -> row(values[i], values[i]));
    }

    static long[] row(long... values) {
        return values;
    }
}
