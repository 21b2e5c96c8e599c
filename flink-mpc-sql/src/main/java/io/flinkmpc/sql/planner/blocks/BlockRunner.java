package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.core.query.HeadTerm;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.sql.bridge.JoinRuns;
import io.flinkmpc.sql.bridge.SplitOptions;
import io.flinkmpc.sql.planner.nodes.JoinSpec;
import io.flinkmpc.sql.planner.nodes.MultiJoin;
import io.flinkmpc.sql.planner.trees.BroadcastHints;
import io.flinkmpc.sql.planner.trees.Printer;
import io.flinkmpc.sql.planner.trees.TableAliases;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.planner.delegation.PlannerBase;

/** Makes our node for a block, with Flink's part below and above it. */
@Internal
public final class BlockRunner {
    private final PlannerBase planner;
    private final SplitOptions options;
    private final BroadcastHints hints;
    private final UnaryOperator<RelNode> splitInput;
    private final Map<JoinRuns, Described> joins = new LinkedHashMap<>();

    /**
     * A join, and what {@code explain} says beside it.
     *
     * @param materialised why all its rows are produced, if they are
     */
    public record Described(
            MultiJoin join,
            List<String> below,
            List<String> above,
            Optional<String> materialised) {}

    /** Takes the function that splits the inputs of a block, which may hold more blocks. */
    public BlockRunner(
            PlannerBase planner,
            SplitOptions options,
            BroadcastHints hints,
            UnaryOperator<RelNode> splitInput) {
        this.hints = hints;
        this.planner = planner;
        this.options = options;
        this.splitInput = splitInput;
    }

    /** Why a block is better left to Flink, if it is. */
    public static Optional<String> obstacle(JoinBlock block) {
        if (block.leaves().size() > Rule.MAX_ATOMS) {
            return Optional.of("more than " + Rule.MAX_ATOMS + " tables are joined");
        }
        return block.obstacle();
    }

    /** The joins so far, inner ones first. Those that are equal count once. */
    public List<Described> joins() {
        return List.copyOf(joins.values());
    }

    /**
     * Produces every row of the join, and leaves the other predicates and {@code outputs} to Flink.
     */
    public RelNode materialise(
            JoinBlock block,
            List<RexNode> outputs,
            RelDataType type,
            List<String> notes,
            String reason) {
        return rows(block, outputs, type, notes, Optional.empty(), Optional.of(reason));
    }

    /** The same, where a sort above needs only the first rows. */
    public RelNode first(
            JoinBlock block, List<RexNode> outputs, RelDataType type, FirstRows first) {
        return rows(block, outputs, type, List.of(), Optional.of(first), first.obstacle());
    }

    private RelNode rows(
            JoinBlock block,
            List<RexNode> outputs,
            RelDataType type,
            List<String> given,
            Optional<FirstRows> first,
            Optional<String> materialised) {
        Predicates predicates = new Predicates(block);
        RuleDraft draft = new RuleDraft(block, predicates);
        List<RexNode> columns = outputs.stream().map(draft::above).toList();
        List<RexNode> residual = predicates.residual().stream().map(draft::above).toList();
        List<String> notes = new ArrayList<>(given);
        Optional<Ranking> ranking = first.flatMap(rows -> rows.ranking(predicates, draft, notes));
        draft.ensureColumn();
        Printer printer = block.printer();
        List<String> above = new ArrayList<>();
        predicates.residual().forEach(e -> above.add("keeps the rows where " + printer.print(e)));
        IntStream.range(0, columns.size())
                .filter(index -> columns.get(index) instanceof RexCall)
                .forEach(index -> above.add("computes " + printer.print(outputs.get(index))));
        above.addAll(notes);
        RelNode rows =
                Trees.filter(
                        node(
                                draft,
                                false,
                                ranking,
                                JoinSpec.Output.rows(draft.resultType()),
                                above,
                                materialised),
                        residual);
        return columns.isEmpty() ? rows : Trees.conform(rows, columns, type);
    }

    /** The groups of a draft whose head is complete. The join is not materialised. */
    public RelNode groups(RuleDraft draft, List<String> above) {
        boolean distinct = draft.head().stream().noneMatch(HeadTerm.Aggregate.class::isInstance);
        return node(
                draft,
                distinct,
                Optional.empty(),
                JoinSpec.Output.rows(draft.resultType()),
                above,
                Optional.empty());
    }

    /** Streams the join into the totals of an aggregate that {@link StreamedTotals#fit fits}. */
    public RelNode total(JoinBlock block, Aggregate aggregate, String reason) {
        Predicates predicates = new Predicates(block);
        RuleDraft draft = new RuleDraft(block, predicates);
        StreamedTotals totals = new StreamedTotals(block, aggregate, predicates.residual(), draft);
        draft.ensureColumn();

        List<String> above = new ArrayList<>();
        predicates
                .residual()
                .forEach(e -> above.add("keeps the rows where " + block.printer().print(e)));
        above.add("adds up the rows inside the last round: " + reason);
        return node(
                draft,
                false,
                Optional.empty(),
                totals.output(draft.resultType()),
                above,
                Optional.of(reason));
    }

    private RelNode node(
            RuleDraft draft,
            boolean distinct,
            Optional<Ranking> ranking,
            JoinSpec.Output<?> output,
            List<String> above,
            Optional<String> materialised) {
        RuleBody body = new RuleBody(draft);
        List<RelNode> inputs =
                body.inputs().stream()
                        .map(input -> TableAliases.without(splitInput.apply(input.tree())))
                        .toList();
        Rule rule =
                new Rule(
                        "Q" + (joins.size() + 1),
                        distinct,
                        draft.head(),
                        body.atoms(),
                        body.clauses());
        List<String> broadcast =
                IntStream.range(0, inputs.size())
                        .filter(input -> hints.cover(inputs.get(input)))
                        .mapToObj(rule.relations()::get)
                        .toList();
        MultiJoin join =
                new MultiJoin(
                        planner,
                        new JoinSpec(
                                rule,
                                body.inputs().stream().map(LeafInput::columnNames).toList(),
                                body.tests(),
                                ranking,
                                output,
                                broadcast),
                        inputs,
                        options);
        List<String> below = body.inputs().stream().map(LeafInput::describe).toList();
        return joins.computeIfAbsent(
                        join.runs(), unused -> new Described(join, below, above, materialised))
                .join()
                .over(inputs);
    }
}
