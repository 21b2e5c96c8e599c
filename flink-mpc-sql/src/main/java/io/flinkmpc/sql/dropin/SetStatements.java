package io.flinkmpc.sql.dropin;

import java.lang.reflect.Field;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.table.api.internal.TableResultImpl;
import org.apache.flink.table.api.internal.TableResultInternal;
import org.apache.flink.table.catalog.UnresolvedIdentifier;
import org.apache.flink.table.delegation.Parser;
import org.apache.flink.table.delegation.Planner;
import org.apache.flink.table.expressions.ResolvedExpression;
import org.apache.flink.table.operations.ExecutableOperation;
import org.apache.flink.table.operations.Operation;
import org.apache.flink.table.operations.command.SetOperation;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.RowType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets {@code executeSql} run {@code SET 'mpc.…' = '…'}. Flink parses SET everywhere, but runs it
 * only in its SQL client and gateway. Every other statement passes through as it is.
 */
record SetStatements(Parser flinks) implements Parser {
    private static final Logger LOG = LoggerFactory.getLogger(SetStatements.class);

    /** The planner has no setter for its parser. Without this, the configuration still works. */
    static void allowIn(Planner planner) {
        try {
            Field parser = planner.getClass().getSuperclass().getDeclaredField("parser");
            parser.setAccessible(true);
            parser.set(planner, new SetStatements(planner.getParser()));
        } catch (ReflectiveOperationException | RuntimeException e) {
            LOG.warn("On this Flink, set the options of flink-mpc with getConfig().set", e);
        }
    }

    @Override
    public List<Operation> parse(String statement) {
        List<Operation> operations = flinks.parse(statement);
        return operations.size() == 1
                        && operations.get(0) instanceof SetOperation set
                        && set.getKey().filter(key -> key.strip().startsWith("mpc.")).isPresent()
                ? List.of(new Setting(set.getKey().orElseThrow(), set.getValue().orElseThrow()))
                : operations;
    }

    @Override
    public UnresolvedIdentifier parseIdentifier(String identifier) {
        return flinks.parseIdentifier(identifier);
    }

    @Override
    public ResolvedExpression parseSqlExpression(
            String expression, RowType input, @Nullable LogicalType output) {
        return flinks.parseSqlExpression(expression, input, output);
    }

    @Override
    public String[] getCompletionHints(String statement, int position) {
        return flinks.getCompletionHints(statement, position);
    }

    /** Still a {@link SetOperation}, for programs that run those themselves. */
    private static final class Setting extends SetOperation implements ExecutableOperation {
        Setting(String key, String value) {
            super(key.strip(), value.strip());
        }

        @Override
        public TableResultInternal execute(Context context) {
            context.getTableConfig().set(getKey().orElseThrow(), getValue().orElseThrow());
            return TableResultImpl.TABLE_RESULT_OK;
        }
    }
}
