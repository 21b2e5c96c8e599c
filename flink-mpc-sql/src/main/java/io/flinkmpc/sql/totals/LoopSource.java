package io.flinkmpc.sql.totals;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Runs;
import io.flinkmpc.sql.rows.ColumnTypes;
import io.flinkmpc.sql.rows.PageRow;
import java.io.Serializable;
import java.util.Objects;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.runtime.generated.CompileUtils;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.RowType;

/**
 * The parts of a {@link TotalsLoop}'s code. They are put together in the task, because only the
 * local join knows which columns stay the same through a run. One small method that reads arrays
 * and calls nothing is also what the JIT compiler has ready soonest.
 *
 * @param members fields and inner classes
 * @param initialisers the constructor's body, which may read {@code references}
 * @param perRow reads column i as {@link #value} and {@link #isNull} if {@link #hasWordsOnly}, and
 *     otherwise from {@link #VIEW}
 */
@Internal
public record LoopSource(
        RowType joined,
        String members,
        String initialisers,
        Object[] references,
        String before,
        String perRow,
        String after)
        implements Serializable {
    /** The variable that shows the current row. */
    public static final String VIEW = "view";

    private static final String NAME = "AddToTotals";

    private static final String TEMPLATE =
            """
            public final class %s implements %s {
              %s
              public %1$s(Object[] references) throws Exception { %s }
              public void add(%s runs, %s view, %s totals) {
                int count = runs.count();
                int[] fixedAt = runs.fixedAt();
                int[] starts = runs.starts();
                int[] lengths = runs.lengths();
                %s
                try {
                  for (int run = 0; run < count; run++) {
                    %s
                    int end = starts[run] + lengths[run];
                    for (int row = starts[run]; row < end; row++) { %s }
                  }
                } catch (Exception failure) {
                  org.apache.flink.util.ExceptionUtils.rethrow(failure);
                }
                %s
              }
            }
            """;

    /** Whether each column's values are words, which the loop reads where they are. */
    public static boolean hasWordsOnly(RowType joined) {
        return joined.getChildren().stream().allMatch(type -> declaration(type) != null);
    }

    /** The variable that holds a word column's value. */
    public static String value(int column) {
        return "column" + column;
    }

    /** The variable that says whether a word column is NULL. */
    public static String isNull(int column) {
        return "isNull" + column;
    }

    /** Compiles the loop for runs in which given columns vary, and given ones have NULLs. */
    TotalsLoop compile(boolean[] varies, boolean[] nullable) {
        StringBuilder once = new StringBuilder(before);
        StringBuilder eachRun = new StringBuilder();
        StringBuilder eachRow = new StringBuilder(hasWordsOnly(joined) ? "" : "view.moveTo(row);");
        for (int column = 0; column < varies.length; column++) {
            String at = varies[column] ? "row" : "fixedAt[run]";
            once.append(
                    "%1$s values%2$s = runs.columns()[%2$s]; long[] words%2$s = values%2$s.words();"
                            .formatted(Column.class.getName(), column));
            (varies[column] ? eachRow : eachRun)
                    .append(
                            Objects.requireNonNull(declaration(joined.getTypeAt(column)))
                                    .formatted(value(column), "words%s[%s]".formatted(column, at)))
                    .append(
                            "boolean %s = %s;\n"
                                    .formatted(
                                            isNull(column),
                                            nullable[column]
                                                    ? "values%s.isNull(%s)".formatted(column, at)
                                                    : "false"));
        }
        String code =
                TEMPLATE.formatted(
                        NAME,
                        TotalsLoop.class.getName(),
                        members,
                        initialisers,
                        Runs.class.getName(),
                        PageRow.class.getName(),
                        Totals.class.getName(),
                        once,
                        eachRun,
                        eachRow.append(perRow),
                        after);
        try {
            return CompileUtils.<TotalsLoop>compile(LoopSource.class.getClassLoader(), NAME, code)
                    .getConstructor(Object[].class)
                    .newInstance((Object) references);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("Cannot start the generated code of an aggregate", e);
        }
    }

    /** Java that declares a variable from a word; null if the type is no word. */
    @Nullable
    private static String declaration(LogicalType type) {
        return switch (ColumnTypes.internal(type).kind()) {
            case BOOLEAN -> "boolean %s = %s != 0;";
            case TINYINT -> "byte %s = (byte) %s;";
            case SMALLINT -> "short %s = (short) %s;";
            case INT -> "int %s = (int) %s;";
            case BIGINT -> "long %s = %s;";
            case FLOAT -> "float %s = (float) Double.longBitsToDouble(%s);";
            case DOUBLE -> "double %s = Double.longBitsToDouble(%s);";
            default -> null;
        };
    }
}
