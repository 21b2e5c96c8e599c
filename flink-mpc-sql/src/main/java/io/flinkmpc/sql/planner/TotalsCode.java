package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.rows.PageRow;
import io.flinkmpc.sql.rows.Totals;
import org.apache.calcite.rex.RexNode;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.table.api.TableConfig;
import org.apache.flink.table.api.config.TableConfigOptions;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.planner.calcite.FlinkContext;
import org.apache.flink.table.planner.codegen.CodeGeneratorContext;
import org.apache.flink.table.planner.codegen.ExprCodeGenerator;
import org.apache.flink.table.planner.codegen.FunctionCodeGenerator;
import org.apache.flink.table.planner.codegen.GeneratedExpression;
import org.apache.flink.table.runtime.generated.GeneratedFunction;
import org.apache.flink.table.types.logical.RowType;

/** Writes the loop that adds a page to {@link Totals}, around Flink's code for the expressions. */
final class TotalsCode {
    /** Flink splits longer methods, which moves their variables into fields. */
    private static final int UNSPLIT_LENGTH = 16_000;

    private static final String ROW = "joined";
    private static final String COLLECTOR = "collector";

    /** A method of {@link Totals}, and how a value is kept for it. */
    enum Method {
        COUNT("count", ""),
        ADD_INTEGERS("addIntegers", "(long)"),
        ADD_DOUBLES("addDoubles", "Double.doubleToRawLongBits"),
        MIN("min", "(long)"),
        MAX("max", "(long)");

        private final String javaName;
        private final String toLong;

        Method(String javaName, String toLong) {
            this.javaName = javaName;
            this.toLong = toLong;
        }
    }

    private final RowType joined;
    private final CodeGeneratorContext context;
    private final ExprCodeGenerator generator;
    private final GeneratedExpression condition;
    private final StringBuilder before = new StringBuilder();
    private final StringBuilder perRow = new StringBuilder();
    private final StringBuilder after = new StringBuilder();

    TotalsCode(FlinkContext flink, RowType joined, RexNode condition) {
        TableConfig config = TableConfig.getDefault();
        config.setRootConfiguration(flink.getTableConfig());
        config.set(TableConfigOptions.MAX_LENGTH_GENERATED_CODE, UNSPLIT_LENGTH);
        this.joined = joined;
        this.context = new CodeGeneratorContext(config, flink.getClassLoader());
        this.generator =
                new ExprCodeGenerator(context, false).bindInput(joined, ROW, scala.Option.empty());
        this.condition = generator.generateExpression(condition);
    }

    /** Feeds a total with the values of {@code argument} that are not NULL. */
    void add(int total, Method method, RexNode argument) {
        GeneratedExpression value = generator.generateExpression(argument);
        String size = "size" + total;
        String values = "values" + total;
        String keep = size + "++";
        String passed = size;
        before.append("int %s = 0;\n".formatted(size));
        if (method != Method.COUNT) {
            before.append("long[] %s = totals.buffer(%s, rows);\n".formatted(values, total));
            keep = "%s[%s++] = %s(%s)".formatted(values, size, method.toLong, value.resultTerm());
            passed = values + ", " + size;
        }
        perRow.append("%s\nif (!%s) { %s; }\n".formatted(value.code(), value.nullTerm(), keep));
        after.append("totals.%s(%s, %s);\n".formatted(method.javaName, total, passed));
    }

    GeneratedFunction<FlatMapFunction<RowData, RowData>> generate() {
        String body =
                String.join(
                        "\n",
                        "%1$s totals = (%1$s) %2$s;".formatted(Totals.class.getName(), COLLECTOR),
                        "%1$s view = (%1$s) %2$s;".formatted(PageRow.class.getName(), ROW),
                        "int rows = view.rows();",
                        before,
                        "for (int row = 0; row < rows; row++) {",
                        "view.moveTo(row);",
                        context.reusePerRecordCode(),
                        context.reuseInputUnboxingCode(),
                        condition.code(),
                        "if (!%s && %s) {".formatted(condition.nullTerm(), condition.resultTerm()),
                        perRow,
                        "}",
                        "}",
                        after);
        @SuppressWarnings("unchecked")
        Class<FlatMapFunction<RowData, RowData>> kind =
                (Class<FlatMapFunction<RowData, RowData>>) (Class<?>) FlatMapFunction.class;
        return FunctionCodeGenerator.generateFunction(
                context,
                "AddToTotals",
                kind,
                body,
                joined,
                joined,
                ROW,
                scala.Option.empty(),
                scala.Option.empty(),
                COLLECTOR,
                "context");
    }
}
