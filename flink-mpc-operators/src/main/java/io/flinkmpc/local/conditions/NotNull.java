package io.flinkmpc.local.conditions;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import java.util.List;
import org.apache.flink.annotation.Internal;

/** None of some attributes is NULL. */
@Internal
public record NotNull(List<String> attributes) implements Condition {
    @Override
    public void check(Page operands, boolean[] passes) {
        for (int index = 0; index < operands.width(); index++) {
            Column column = operands.column(index);
            for (int row = 0; !column.isPlain() && row < passes.length; row++) {
                passes[row] &= !column.isNull(row);
            }
        }
    }
}
