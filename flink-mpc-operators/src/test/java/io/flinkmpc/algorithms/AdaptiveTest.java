package io.flinkmpc.algorithms;

import static io.flinkmpc.algorithms.Workloads.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.binding.RuleShape;
import io.flinkmpc.core.instances.Instances;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.planner.Planner;
import io.flinkmpc.planner.lower.Lowering;
import io.flinkmpc.planner.plan.PhysicalPlan;
import io.flinkmpc.planner.plan.PlanPrinter;
import io.flinkmpc.rounds.LocalRunner;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.util.InstantiationUtil;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Each choice inside the job, as the report gives it, and the plan that travels to the tasks. */
class AdaptiveTest {
    private static final String LINE3 = "ab bc cd";

    @Test
    void theOutputOptimalAlgorithmRunsWhereItWins() {
        int workers = 64;
        int in = 100 * workers * workers;
        Workload hard = Workload.of("", Instances.twoSided(in, 8L * in, 1));

        LocalRunner.Outcome auto = hard.run("auto", workers);

        assertThat(auto.operators())
                .containsExactly("adaptive", "adaptive", "output-optimal", "scan", "scan", "scan");
        assertThat(auto.algorithm()).isEqualTo("output-optimal");
        assertThat(auto.reason()).containsPattern("\\[hypercube: [^;]*over the load bound");
        double bound = 2 * (hard.in() + Math.sqrt(hard.in() * auto.out())) / workers;
        assertThat((double) auto.peakLoad()).isLessThan(bound);
        assertThat((double) hard.run("hypercube", workers).peakLoad())
                .isGreaterThan(4.0 * auto.peakLoad());
    }

    @Test
    void aLargeEvenOutputTakesAPlainGrid() {
        LocalRunner.Outcome outcome =
                Workload.of("", Instances.randomLine3(30_000, 9_000_000, 1)).run("auto", 16);

        assertThat(outcome.reason()).endsWith("(hypercube (R1, R2, R3)).");
        assertThat(Lowering.lower(outcome.physical(), outcome.facts()).rounds())
                .hasSameSizeAs(outcome.rounds())
                .contains("for an alternative that was not taken")
                .endsWith("join cells")
                .noneMatch(name -> name.contains("binary joins"));
        assertThat(outcome.rounds()).anyMatch(name -> name.contains("binary joins"));
    }

    @Test
    void skewOnSeveralKeysTakesARebalancedGrid() {
        assertThat(Workloads.zipf("", LINE3, 25_600, 100).run("auto", 16).reason())
                .endsWith("(hypercube with rebalanced output (R1, R2, R3)).");
    }

    @Test
    void smallIntermediateResultsTakeBinaryJoins() {
        assertThat(CostBounds.chain(LINE3, 30_000).run("auto", 16).operators())
                .containsExactly("adaptive", "skew join", "scan", "skew join", "scan", "scan");
    }

    @Test
    void anEmptyRelationTakesTheFirstAlternativeAndSendsNothingToIt() {
        Page some = Workload.tuples(1000, i -> row(i, i));

        LocalRunner.Outcome outcome =
                Workload.of("", LINE3, some, new Page(2), some).run("auto", 16);

        assertThat(outcome.reason()).contains("Measured: that a relation is empty.");
        assertThat(outcome.algorithm()).isEqualTo("hypercube");
        assertThat(outcome.received()[outcome.rounds().size() - 1]).containsOnly(0);
    }

    @Test
    void anAggregateTakesAGridOnlyIfThatCopiesLittle() {
        Page small = Workload.tuples(10, i -> row(i, i));
        Workload star =
                Workload.of(
                        "", LINE3, small, Workload.tuples(30_000, i -> row(i % 10, i % 7)), small);
        Workload chain = CostBounds.chain("ab bc cd de", 40_000);

        assertThat(star.run(star.grouping("a", 16)).operators())
                .contains("hypercube")
                .doesNotContain("skew group join");
        assertThat(chain.run(chain.grouping("a", 16)).operators())
                .contains("skew group join")
                .doesNotContain("hypercube");
    }

    @Test
    void aCopyOfThePlanHasTheSameTextAndLoads() throws Exception {
        Workload workload = Workloads.zipf("", LINE3, 6000, 20);
        PhysicalPlan plan = Planner.plan(workload.grouping("ad", 16));
        PhysicalPlan copy = InstantiationUtil.clone(plan);
        List<Page> inputs =
                workload.pages().stream()
                        .map(page -> page.with(Column.repeat(1, page.rows())))
                        .toList();

        LocalRunner.Outcome original = new LocalRunner(plan).run(inputs, page -> {});
        LocalRunner.Outcome copied = new LocalRunner(copy).run(inputs, page -> {});

        assertThat(new PlanPrinter(copy).lines())
                .isEqualTo(new PlanPrinter(plan).lines())
                .anyMatch(line -> line.contains("reuse #"));
        assertThat(copied.received()).isDeepEqualTo(original.received());
        assertThat(new PlanPrinter(plan, copied.facts()).reason()).isEqualTo(original.reason());
    }

    @Test
    @Tag("slow")
    void aChainOf200LeftJoinsCanBeShippedLoweredAndPrinted() throws Exception {
        String body =
                IntStream.range(0, 200)
                        .mapToObj(i -> "OPTIONAL { R(x%s, x%s) }".formatted(i, i + 1))
                        .collect(Collectors.joining(", "));
        RuleShape shape = new RuleShape(Rule.parse("Q(x0, x200) :- S(x0), " + body));

        PhysicalPlan copy =
                InstantiationUtil.clone(Planner.plan(shape.problem(List.of(), 16, "auto")));

        assertThat(copy.scans()).hasSize(201);
        assertThat(new PlanPrinter(copy).lines()).hasSizeBetween(3 * 200, 20 * 200);
        assertThat(Lowering.lower(copy).inputs()).isEqualTo(201);
    }
}
