package io.flinkmpc.sql.rows;

import io.flinkmpc.spi.ResultPage;
import io.flinkmpc.spi.RowTest;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.functions.DefaultOpenContext;
import org.apache.flink.table.runtime.generated.GeneratedJoinCondition;
import org.apache.flink.table.runtime.generated.JoinCondition;
import org.apache.flink.table.types.logical.RowType;

/** Decides a condition inside a join, with code that Flink has generated for it. */
@Internal
public final class GeneratedTest implements RowTest {
    private static final long serialVersionUID = 1L;

    private final RowType values;
    private final GeneratedJoinCondition code;
    @Nullable private transient JoinCondition condition;
    @Nullable private transient PageRow view;

    /** Takes code that reads the values from its first row. */
    public GeneratedTest(RowType values, GeneratedJoinCondition code) {
        this.values = values;
        this.code = code;
    }

    @Override
    public void check(ResultPage rows, boolean[] passes) {
        if (condition == null || view == null) {
            condition = start();
            view = new PageRow(values);
        }
        view.show(rows);
        for (int row = 0; row < rows.rows(); row++) {
            view.moveTo(row);
            passes[row] = passes[row] && condition.apply(view, view);
        }
    }

    private JoinCondition start() {
        JoinCondition started = code.newInstance(Thread.currentThread().getContextClassLoader());
        try {
            started.open(DefaultOpenContext.INSTANCE);
        } catch (Exception e) {
            throw new IllegalStateException("Cannot start the generated code of a condition", e);
        }
        return started;
    }
}
