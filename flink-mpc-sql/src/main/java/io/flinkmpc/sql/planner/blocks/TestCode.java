package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.spi.RowTest;
import io.flinkmpc.sql.rows.GeneratedTest;
import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.apache.flink.table.planner.calcite.FlinkContext;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.codegen.CodeGeneratorContext;
import org.apache.flink.table.planner.codegen.ConstantCodeGeneratorContext;
import org.apache.flink.table.planner.codegen.ExprCodeGenerator;
import org.apache.flink.table.planner.codegen.FunctionCodeGenerator;
import org.apache.flink.table.planner.codegen.GeneratedExpression;
import org.apache.flink.table.planner.utils.ShortcutUtils;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.RowType;

/** Has Flink generate the code of a condition that a rule tests. */
final class TestCode {
    private static final String ROW = "row";

    private TestCode() {}

    /** Takes any node of the query, and a condition over values of the given types. */
    static RowTest of(RelNode node, List<RelDataType> types, RexNode condition) {
        FlinkContext flink = ShortcutUtils.unwrapContext(node);
        RowType values =
                RowType.of(
                        types.stream()
                                .map(FlinkTypeFactory::toLogicalType)
                                .toArray(LogicalType[]::new));
        // This context opens functions without a task, as for a constant that the planner folds.
        CodeGeneratorContext context =
                new ConstantCodeGeneratorContext(flink.getTableConfig(), flink.getClassLoader());
        GeneratedExpression holds =
                new ExprCodeGenerator(context, false)
                        .bindInput(values, ROW, scala.Option.empty())
                        .generateExpression(condition);
        String body =
                "%s\nreturn !%s && %s;"
                        .formatted(holds.code(), holds.nullTerm(), holds.resultTerm());
        return new GeneratedTest(
                values,
                FunctionCodeGenerator.generateJoinCondition(
                        context, "RuleTest", body, ROW, "unused"));
    }
}
