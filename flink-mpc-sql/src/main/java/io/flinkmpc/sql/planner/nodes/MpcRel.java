package io.flinkmpc.sql.planner.nodes;

import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelTrait;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelShuttle;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.convert.ConverterRule;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.sql.SqlExplainLevel;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.calcite.RelTimeIndicatorConverter;
import org.apache.flink.table.planner.plan.nodes.FlinkConventions;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNode;
import org.apache.flink.table.planner.plan.nodes.logical.FlinkLogicalRel;
import org.apache.flink.table.planner.plan.nodes.physical.batch.BatchPhysicalRel;
import org.apache.flink.table.planner.plan.optimize.program.FlinkDynamicPartitionPruningProgram;
import org.apache.flink.table.planner.plan.utils.RelDescriptionWriterImpl;
import org.apache.flink.table.planner.plan.utils.RelTreeWriterImpl;
import org.apache.flink.table.planner.utils.ShortcutUtils;
import org.apache.flink.table.types.logical.LocalZonedTimestampType;

/**
 * A node of ours. Flink's optimiser converts each node twice, to its logical and then to its
 * physical convention. This one brings the rule for that along, so any batch planner can take it.
 */
@Internal
public class MpcRel extends AbstractRelNode {
    private static final RelOptRule TO_LOGICAL =
            Conversion.of(MpcRel.class, Convention.NONE, FlinkConventions.LOGICAL());
    private static final RelOptRule TO_PHYSICAL =
            Conversion.of(
                    Logical.class, FlinkConventions.LOGICAL(), FlinkConventions.BATCH_PHYSICAL());

    private final Operator operator;
    private final List<RelNode> inputs;

    private MpcRel(
            RelOptCluster cluster,
            RelTraitSet traits,
            Operator operator,
            List<RelNode> inputs,
            RelDataType type) {
        super(cluster, traits);
        this.operator = operator;
        this.inputs = new ArrayList<>(inputs);
        this.rowType = type;
    }

    static MpcRel of(
            RelOptCluster cluster, Operator operator, List<RelNode> inputs, RelDataType type) {
        return new MpcRel(cluster, cluster.traitSetOf(Convention.NONE), operator, inputs, type);
    }

    /** A node that has the rows of its one input. */
    static MpcRel over(RelNode input, Operator operator) {
        return of(input.getCluster(), operator, List.of(input), input.getRowType());
    }

    Operator operator() {
        return operator;
    }

    /** Flink insists on the prefix, and leaves it out when it prints a plan. */
    @Override
    public String getRelTypeName() {
        return (this instanceof Physical ? "BatchPhysical" : "") + operator.name();
    }

    @Override
    public List<RelNode> getInputs() {
        return List.copyOf(inputs);
    }

    @Override
    public void replaceInput(int position, RelNode input) {
        inputs.set(position, input);
        recomputeDigest();
    }

    @Override
    public RelNode copy(RelTraitSet traits, List<RelNode> others) {
        return with(traits, others, getRowType());
    }

    private MpcRel with(RelTraitSet traits, List<RelNode> others, RelDataType type) {
        if (traits.contains(FlinkConventions.BATCH_PHYSICAL())) {
            return new Physical(getCluster(), traits, operator, others, type);
        }
        return traits.contains(FlinkConventions.LOGICAL())
                ? new Logical(getCluster(), traits, operator, others, type)
                : new MpcRel(getCluster(), traits, operator, others, type);
    }

    @Override
    public RelWriter explainTerms(RelWriter writer) {
        for (int position = 0; position < inputs.size(); position++) {
            writer.input("input#" + position, inputs.get(position));
        }
        // Calcite compares nodes through a writer that claims the level of EXPLAIN.
        boolean forPeople =
                writer instanceof RelDescriptionWriterImpl
                        || (writer instanceof RelTreeWriterImpl
                                && writer.getDetailLevel() != SqlExplainLevel.DIGEST_ATTRIBUTES);
        if (!forPeople) {
            return writer.item("signature", operator.name() + " " + operator.signature());
        }
        operator.terms().forEach(writer::item);
        return writer;
    }

    @Override
    public double estimateRowCount(RelMetadataQuery metadata) {
        return operator.rows(inputs, metadata);
    }

    @Override
    public RelNode onRegister(RelOptPlanner planner) {
        planner.addRule(this instanceof Logical ? TO_PHYSICAL : TO_LOGICAL);
        return super.onRegister(planner);
    }

    /** Flink's passes over a plan are the only places where a node can act on its own. */
    @Override
    public RelNode accept(RelShuttle shuttle) {
        if (shuttle instanceof RelTimeIndicatorConverter) {
            // This one refuses nodes that it does not know, and follows the last logical rule.
            return operator instanceof Barrier
                    ? inputs.get(0).accept(shuttle)
                    : afterLogicalRules();
        }
        if (shuttle.getClass().getEnclosingClass() == FlinkDynamicPartitionPruningProgram.class) {
            // This one looks only at joins of Flink's.
            return shuttle.visit(withPrunedInputs(this));
        }
        return super.accept(shuttle);
    }

    /** Any physical node, after {@link DynamicPruning} if it is a join of ours. */
    public static RelNode withPrunedInputs(RelNode node) {
        return node instanceof MpcRel ours && ours.operator instanceof MultiJoin join
                ? node.copy(
                        node.getTraitSet(), DynamicPruning.apply(join.spec().rule(), ours.inputs))
                : node;
    }

    private RelNode afterLogicalRules() {
        RexBuilder rex = getCluster().getRexBuilder();
        List<RelNode> converted =
                inputs.stream()
                        .map(in -> RelTimeIndicatorConverter.convert(in, rex, true))
                        .toList();
        return with(
                getTraitSet(),
                operator instanceof MultiJoin join
                        ? EmptyInputs.apply(join.spec().rule(), converted)
                        : converted,
                withPlainTimes(getRowType()));
    }

    private RelDataType withPlainTimes(RelDataType row) {
        FlinkTypeFactory types = ShortcutUtils.unwrapTypeFactory(this);
        RelDataTypeFactory.Builder plain = types.builder();
        for (RelDataTypeField field : row.getFieldList()) {
            RelDataType type = field.getType();
            plain.add(
                    field.getName(),
                    FlinkTypeFactory.isProctimeIndicatorType(type)
                            ? types.createFieldTypeFromLogicalType(
                                    new LocalZonedTimestampType(type.isNullable(), 3))
                            : type);
        }
        return plain.build();
    }

    private static final class Logical extends MpcRel implements FlinkLogicalRel {
        Logical(
                RelOptCluster cluster,
                RelTraitSet traits,
                Operator operator,
                List<RelNode> inputs,
                RelDataType type) {
            super(cluster, traits, operator, inputs, type);
        }
    }

    private static final class Physical extends MpcRel implements BatchPhysicalRel {
        Physical(
                RelOptCluster cluster,
                RelTraitSet traits,
                Operator operator,
                List<RelNode> inputs,
                RelDataType type) {
            super(cluster, traits, operator, inputs, type);
        }

        @Override
        public ExecNode<?> translateToExecNode() {
            return operator().toExecNode(this);
        }
    }

    private static final class Conversion extends ConverterRule {
        private Conversion(Config config) {
            super(config);
        }

        static RelOptRule of(Class<? extends MpcRel> kind, Convention from, Convention to) {
            return new Conversion(
                    Config.INSTANCE
                            .withConversion(kind, from, to, "MpcRelTo" + to.getName())
                            .withRuleFactory(Conversion::new));
        }

        @Override
        public RelNode convert(RelNode node) {
            RelTrait to = getOutTrait();
            List<RelNode> inputs = node.getInputs().stream().map(in -> convert(in, to)).toList();
            return node.copy(node.getTraitSet().replace(to), inputs);
        }
    }
}
