package io.flinkmpc.planner.plan;

import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.NotNull;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.planner.cost.Cost;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.rounds.Facts;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.apache.flink.annotation.Internal;

/**
 * Puts a plan into words, for {@code explain} and for the report. Given the facts of a job, it
 * shows of each adaptive operator the alternative that ran; without them, all.
 */
@Internal
public final class PlanPrinter {
    private final PhysicalPlan plan;
    private final Facts facts;

    /**
     * A node in words. One that is used twice is numbered where it first appears, and the operator
     * {@code reuse} stands for it from then on.
     *
     * @param id that of its node, by {@link PhysicalPlan#idOf}; -1 for a reuse
     * @param rows as in {@link PlanNode}, and so is the cost
     */
    public record Entry(
            int id, String operator, String detail, double rows, double cost, List<Entry> inputs) {
        String title() {
            return (operator + " " + detail).strip();
        }
    }

    /** Prints a plan before its job. */
    public PlanPrinter(PhysicalPlan plan) {
        this(plan, new Facts());
    }

    public PlanPrinter(PhysicalPlan plan, Facts facts) {
        this.plan = plan;
        this.facts = facts;
    }

    /** The whole plan. */
    public Entry tree() {
        IdentityHashMap<PlanNode, Integer> uses = new IdentityHashMap<>();
        for (PlanNode node : nodes()) {
            inputsOf(node).forEach(input -> uses.merge(input, 1, Integer::sum));
        }
        return entry(plan.root(), uses, new IdentityHashMap<>());
    }

    /** The tree as indented lines, with estimates. */
    public List<String> lines() {
        List<String> lines = new ArrayList<>();
        addLines(tree(), "", "", lines);
        return lines;
    }

    /** What was known, what was measured, and the tree in one line. */
    public String reason() {
        return "Known: %s. Measured: %s. Chosen: %s.".formatted(known(), measured(), line(tree()));
    }

    /** What was known of the inputs before the job. */
    public String known() {
        return Estimate.describe(plan.estimates());
    }

    /** What adaptive operators measure, and after the job what they found. */
    public String measured() {
        Set<String> texts = new LinkedHashSet<>();
        for (PlanNode node : nodes()) {
            if (node.operator() instanceof Adaptive adaptive) {
                texts.add(
                        plan.fact(Facts.MEASURED, node, facts)
                                .orElse(adaptive.statistics().description));
            }
        }
        return texts.isEmpty() ? "nothing" : String.join("; ", texts);
    }

    /** The report's name for the algorithm: the forced one if it ran, or that of the last join. */
    public String algorithm() {
        List<String> algorithms = Join.algorithms(nodes());
        Method forced = plan.forced();
        if (forced != null && (algorithms.isEmpty() || algorithms.contains(forced.label()))) {
            return forced.label();
        }
        // A relation by itself is the base case of section 3.2.
        boolean joins = nodes().stream().anyMatch(node -> node.inputs().size() > 1);
        return algorithms.stream()
                .findFirst()
                .orElse((joins ? Method.BINARY : Method.INSTANCE_OPTIMAL).label());
    }

    /** Some conditions; empty if there are none. */
    static String where(List<Condition> conditions) {
        return conditions.isEmpty()
                ? ""
                : conditions.stream()
                        .map(PlanPrinter::condition)
                        .collect(Collectors.joining(" and ", "where ", ""));
    }

    private static String condition(Condition condition) {
        if (condition instanceof OrderCondition comparison) {
            return String.join(" " + comparison.operator().symbol() + " ", comparison.attributes());
        }
        return condition.attributes()
                + (condition instanceof NotNull ? " is not null" : " passes a test");
    }

    /** The nodes that ran, or before the job all, each before its inputs. */
    public List<PlanNode> nodes() {
        return plan.root().nodes(this::inputsOf);
    }

    private List<PlanNode> inputsOf(PlanNode node) {
        return plan.chosen(node, facts)
                .map(chosen -> List.of(node.inputs().get(chosen)))
                .orElse(node.inputs());
    }

    private Entry entry(
            PlanNode node,
            IdentityHashMap<PlanNode, Integer> uses,
            IdentityHashMap<PlanNode, String> numbers) {
        if (node.operator() instanceof Basic.Project project
                && !project.asSet()
                && project.kept().equals(node.input().attributes())) {
            return entry(node.input(), uses, numbers);
        }
        if (numbers.containsKey(node)) {
            return new Entry(-1, "reuse", numbers.get(node), Double.NaN, Double.NaN, List.of());
        }
        PhysicalOperator.Traits traits = node.operator().traits();
        List<String> details = new ArrayList<>(List.of(traits.detail(), where(checkedBy(node))));
        plan.fact(Facts.PRICES, node, facts).ifPresent(details::add);
        if (!node.inputs().isEmpty() && uses.getOrDefault(node, 1) > 1) {
            numbers.put(node, "#" + (numbers.size() + 1));
            details.add("as " + numbers.get(node));
        }
        details.removeIf(String::isEmpty);
        List<Entry> inputs = new ArrayList<>();
        inputsOf(node).forEach(input -> inputs.add(entry(input, uses, numbers)));
        return new Entry(
                plan.idOf(node),
                traits.name(),
                String.join(" ", details),
                node.rows(),
                node.cost(),
                inputs);
    }

    /** A join carries all conditions of its query, and checks those whose attributes meet in it. */
    private static List<Condition> checkedBy(PlanNode node) {
        if (node.operator() instanceof Adaptive) {
            return List.of();
        }
        return node.operator() instanceof Join
                ? Condition.between(
                        node.inputs().stream().map(PlanNode::attributes).toList(),
                        node.conditions())
                : node.conditions();
    }

    private static void addLines(Entry entry, String indent, String prefix, List<String> lines) {
        // The alternatives of an adaptive operator all read the same, so those are named in line.
        boolean isShort =
                !prefix.isEmpty()
                        && entry.inputs.stream().allMatch(input -> input.inputs.isEmpty());
        lines.add(indent + prefix + (isShort ? line(entry) : entry.title()) + estimates(entry));
        boolean chooses = entry.operator.equals(Adaptive.NAME) && entry.inputs.size() > 1;
        for (int index = 0; !isShort && index < entry.inputs.size(); index++) {
            addLines(
                    entry.inputs.get(index),
                    indent + " ".repeat(prefix.length() + 2),
                    chooses ? (index + 1) + ". " : "",
                    lines);
        }
    }

    private static String estimates(Entry entry) {
        StringJoiner text = new StringJoiner(", ", "  {", "}").setEmptyValue("");
        if (!Double.isNaN(entry.rows)) {
            text.add(String.format(Locale.ROOT, "rows %,.0f", entry.rows));
        }
        if (entry.cost > 0) {
            text.add("cost " + Cost.of(entry.cost).describe());
        }
        return text.toString();
    }

    private static String line(Entry entry) {
        if (entry.inputs.isEmpty()) {
            return entry.detail;
        }
        String inputs =
                entry.inputs.stream().map(PlanPrinter::line).collect(Collectors.joining(", "));
        return entry.title()
                + (entry.inputs.size() == 1 && entry.detail.isEmpty()
                        ? " " + inputs
                        : " (" + inputs + ")");
    }
}
