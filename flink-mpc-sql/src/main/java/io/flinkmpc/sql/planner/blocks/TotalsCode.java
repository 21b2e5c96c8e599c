package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.sql.totals.LoopSource;
import io.flinkmpc.sql.totals.Total;
import org.apache.calcite.rex.RexNode;
import org.apache.flink.table.planner.calcite.FlinkContext;
import org.apache.flink.table.planner.codegen.CodeGeneratorContext;
import org.apache.flink.table.planner.codegen.ExprCodeGenerator;
import org.apache.flink.table.planner.codegen.GeneratedExpression;
import org.apache.flink.table.planner.utils.JavaScalaConversionUtil;
import org.apache.flink.table.types.logical.RowType;

/** Writes the parts of the loop that feeds totals, around Flink's code for the expressions. */
final class TotalsCode {
    private final RowType joined;
    private final CodeGeneratorContext context;
    private final ExprCodeGenerator generator;
    private final GeneratedExpression condition;
    private final StringBuilder before = new StringBuilder();
    private final StringBuilder perRow = new StringBuilder();
    private final StringBuilder after = new StringBuilder();

    TotalsCode(FlinkContext flink, RowType joined, RexNode condition) {
        this.joined = joined;
        this.context = new CodeGeneratorContext(flink.getTableConfig(), flink.getClassLoader());
        if (LoopSource.hasWordsOnly(joined)) {
            for (int column = 0; column < joined.getFieldCount(); column++) {
                context.addReusableInputUnboxingExprs(
                        LoopSource.VIEW,
                        column,
                        new GeneratedExpression(
                                LoopSource.value(column),
                                LoopSource.isNull(column),
                                "",
                                joined.getTypeAt(column),
                                scala.Option.empty()));
            }
        }
        this.generator =
                new ExprCodeGenerator(context, false)
                        .bindInput(joined, LoopSource.VIEW, scala.Option.empty());
        this.condition = generator.generateExpression(condition);
    }

    /** Feeds a total with the values of {@code argument} that are not NULL. */
    void add(int total, Total kind, RexNode argument) {
        GeneratedExpression value = generator.generateExpression(argument);
        before.append(kind.declare(total));
        perRow.append(
                "%s\nif (!%s) { %s }\n"
                        .formatted(
                                value.code(),
                                value.nullTerm(),
                                kind.take(total, value.resultTerm())));
        after.append(kind.report(total));
    }

    LoopSource generate() {
        return new LoopSource(
                joined,
                context.reuseMemberCode() + context.reuseInnerClassDefinitionCode(),
                context.reuseInitCode(),
                JavaScalaConversionUtil.toJava(context.references()).toArray(),
                context.reuseLocalVariableCode(null) + before,
                String.join(
                        "\n",
                        context.reusePerRecordCode(),
                        context.reuseInputUnboxingCode(),
                        condition.code(),
                        "if (!%s && %s) { %s }"
                                .formatted(condition.nullTerm(), condition.resultTerm(), perRow)),
                after.toString());
    }
}
