package io.flinkmpc;

import io.flinkmpc.Explanation.Section;
import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.binding.RuleShape;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.planner.Planner;
import io.flinkmpc.planner.logical.JobTraits;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.planner.lower.Lowering;
import io.flinkmpc.planner.plan.PhysicalPlan;
import io.flinkmpc.planner.plan.PlanPrinter;
import io.flinkmpc.spi.TableStatistics;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.annotation.Nullable;

/**
 * Puts the {@link RuleStructure structure} of a rule, and the rounds that it will take, into words.
 */
final class Explainer {
    private final Rule rule;
    private final Hypergraph graph;
    private final boolean annotated;
    private final List<Section> sections = new ArrayList<>();

    Explainer(Rule rule, boolean annotated) {
        this.rule = rule;
        this.graph = rule.hypergraph();
        this.annotated = annotated;
    }

    Explanation explain(
            Algorithm algorithm,
            int workers,
            Map<String, TableStatistics> statistics,
            @Nullable Ranking ranking,
            JobTraits job) {
        // The rounds depend on whether there are annotations, and not on which they are.
        List<Annotation> annotations = annotated ? List.of(RealSum.INSTANCE) : List.of();
        RuleShape shape = new RuleShape(rule);
        JoinProblem problem =
                shape.knowing(
                        shape.problem(annotations, workers, algorithm.label())
                                .withRanking(ranking)
                                .in(job),
                        statistics);
        PhysicalPlan plan = Planner.plan(problem);
        PlanPrinter printer = new PlanPrinter(plan);
        List<String> rounds = Lowering.lower(plan).reportedRounds();
        List<String> labels = Planner.fitting(problem);
        List<Algorithm> applicable =
                labels.stream().map(Algorithm::parse).filter(one -> one != Algorithm.AUTO).toList();
        add("Query", rule.toString());
        sections.addAll(RuleStructure.of(rule));
        add("Algorithm", algorithm.label());
        add(
                "Applicable",
                applicable.stream().map(Algorithm::label).collect(Collectors.joining(", ")));
        add("Workers", Integer.toString(workers));
        if (algorithm == Algorithm.AUTO) {
            add("Known", printer.known());
            add("Measured", printer.measured());
        }
        sections.add(new Section("Plan", printer.lines()));
        sections.add(
                new Section(
                        "Rounds",
                        IntStream.range(0, rounds.size())
                                .mapToObj(round -> (round + 1) + ". " + rounds.get(round))
                                .toList()));
        return new Explanation(
                rule,
                graph,
                graph.queryClass().label(),
                algorithm,
                applicable,
                workers,
                rounds,
                sections);
    }

    private void add(String title, String line) {
        sections.add(new Section(title, List.of(line)));
    }
}
