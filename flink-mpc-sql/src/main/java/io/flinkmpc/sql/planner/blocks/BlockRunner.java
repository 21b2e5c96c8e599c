package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcResult;
import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.core.query.HeadTerm;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.spi.ResultDecoder;
import io.flinkmpc.sql.bridge.SplitQuery;
import io.flinkmpc.sql.planner.aggregates.Grouping;
import io.flinkmpc.sql.planner.scans.Boundary;
import io.flinkmpc.sql.planner.scans.StreamScans;
import io.flinkmpc.sql.planner.scans.TreeStatistics;
import io.flinkmpc.sql.planner.trees.Printer;
import io.flinkmpc.sql.planner.trees.Trees;
import io.flinkmpc.sql.rows.RowDataDecoder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;

/** Adds our operators for a block, with Flink's part below and above them. */
@Internal
public final class BlockRunner {
    private final Boundary boundary;
    private final UnaryOperator<RelNode> splitInput;
    private final List<SplitQuery.Part> parts = new ArrayList<>();

    /** Takes the function that splits the inputs of a block, which may hold more blocks. */
    public BlockRunner(Boundary boundary, UnaryOperator<RelNode> splitInput) {
        this.boundary = boundary;
        this.splitInput = splitInput;
    }

    /** Why a block is better left to Flink, if it is. */
    public static Optional<String> obstacle(JoinBlock block) {
        if (block.leaves().size() > Rule.MAX_ATOMS) {
            return Optional.of("more than " + Rule.MAX_ATOMS + " tables are joined");
        }
        return block.obstacle();
    }

    public List<SplitQuery.Part> parts() {
        return parts;
    }

    /** Lists the join, and leaves the other predicates and {@code outputs} to Flink. */
    public RelNode list(
            JoinBlock block, List<RexNode> outputs, RelDataType type, List<String> notes) {
        return list(block, outputs, type, notes, Optional.empty());
    }

    /** The same, where a sort above needs only the first rows. */
    public RelNode first(
            JoinBlock block, List<RexNode> outputs, RelDataType type, FirstRows first) {
        return list(block, outputs, type, List.of(), Optional.of(first));
    }

    private RelNode list(
            JoinBlock block,
            List<RexNode> outputs,
            RelDataType type,
            List<String> given,
            Optional<FirstRows> first) {
        Predicates predicates = new Predicates(block);
        RuleDraft draft = new RuleDraft(block, predicates);
        List<RexNode> columns = outputs.stream().map(draft::above).toList();
        List<RexNode> residual = predicates.residual().stream().map(draft::above).toList();
        List<String> notes = new ArrayList<>(given);
        Optional<Ranking> ranking = first.flatMap(rows -> rows.ranking(predicates, draft, notes));
        draft.ensureColumn();
        Printer printer = printer(block);
        List<String> above = new ArrayList<>();
        predicates.residual().forEach(e -> above.add("keeps the rows where " + printer.print(e)));
        IntStream.range(0, columns.size())
                .filter(index -> columns.get(index) instanceof RexCall)
                .forEach(index -> above.add("computes " + printer.print(outputs.get(index))));
        above.addAll(notes);
        RelNode rows =
                Trees.filter(rows(block, predicates, draft, false, ranking, above), residual);
        return columns.isEmpty() ? rows : Trees.conform(rows, columns, type);
    }

    /** Aggregates the join without listing it. */
    public RelNode group(JoinBlock block, Aggregate aggregate) {
        Predicates predicates = new Predicates(block);
        RuleDraft draft = new RuleDraft(block, predicates);
        Grouping grouping = new Grouping(block, aggregate, draft);
        boolean distinct = draft.head().stream().noneMatch(HeadTerm.Aggregate.class::isInstance);
        return grouping.finish(
                rows(block, predicates, draft, distinct, Optional.empty(), grouping.notes()));
    }

    /** Lists the join into the totals of an aggregate that {@link StreamedTotals#fit fits}. */
    public RelNode total(JoinBlock block, Aggregate aggregate, String reason) {
        Predicates predicates = new Predicates(block);
        RuleDraft draft = new RuleDraft(block, predicates);
        StreamedTotals totals = new StreamedTotals(block, aggregate, predicates.residual(), draft);
        draft.ensureColumn();

        List<String> above = new ArrayList<>();
        predicates
                .residual()
                .forEach(e -> above.add("keeps the rows where " + printer(block).print(e)));
        above.add("adds up the rows inside the last round: " + reason);
        int first = parts.size();
        DataStream<long[]> ofWorkers =
                run(
                        block,
                        predicates,
                        draft,
                        false,
                        Optional.empty(),
                        totals.decoder(draft.resultType()),
                        above);
        return StreamScans.ofOneRow(
                block.leaves().get(0).node(),
                label(first),
                totals.finish(ofWorkers),
                aggregate.getRowType());
    }

    public static Printer printer(JoinBlock block) {
        return new Printer(block.rex(), block.columnNames());
    }

    private RelNode rows(
            JoinBlock block,
            Predicates predicates,
            RuleDraft draft,
            boolean distinct,
            Optional<Ranking> ranking,
            List<String> above) {
        RelDataType type = draft.resultType();
        RowDataDecoder decoder = new RowDataDecoder(FlinkTypeFactory.toLogicalRowType(type));
        int first = parts.size();
        DataStream<RowData> rows = run(block, predicates, draft, distinct, ranking, decoder, above);
        return StreamScans.of(block.leaves().get(0).node(), label(first), rows, type);
    }

    /** The rules from this one on: the last is the join just added, and the others feed it. */
    private String label(int first) {
        return parts.subList(first, parts.size()).stream()
                .map(part -> part.join().rule().toString())
                .collect(Collectors.joining("; "));
    }

    private <T> DataStream<T> run(
            JoinBlock block,
            Predicates predicates,
            RuleDraft draft,
            boolean distinct,
            Optional<Ranking> ranking,
            ResultDecoder<T> decoder,
            List<String> above) {
        RuleBody body = new RuleBody(block, predicates, draft);
        List<LeafInput> relations = body.inputs();
        Map<String, RelNode> inputs = new LinkedHashMap<>();
        relations.forEach(input -> inputs.put(input.name(), splitInput.apply(input.tree())));

        String name = "Q" + (parts.size() + 1);
        Rule rule = new Rule(name, distinct, draft.head(), body.atoms(), body.clauses());

        MpcJoin join = boundary.join(rule, inputs);
        body.tests().forEach(join::test);
        ranking.ifPresent(join::first);
        if (join.usesStatistics()) {
            for (LeafInput input : relations) {
                ImmutableBitSet keys = ImmutableBitSet.fromBitSet(join.keyColumns(input.name()));
                join.expect(input.name(), TreeStatistics.of(input.tree(), keys));
            }
        }
        MpcResult<T> result = join.build(columns -> decoder);
        parts.add(
                new SplitQuery.Part(
                        join, result, relations.stream().map(LeafInput::describe).toList(), above));
        return result.rows();
    }
}
