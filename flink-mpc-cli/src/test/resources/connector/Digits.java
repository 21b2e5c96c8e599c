import java.util.Set;
import org.apache.flink.api.common.io.GenericInputFormat;
import org.apache.flink.api.common.io.NonParallelInput;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.connector.source.InputFormatProvider;
import org.apache.flink.table.connector.source.ScanTableSource;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.factories.DynamicTableSourceFactory;
import org.apache.flink.table.functions.ScalarFunction;

/** A connector whose table holds 0 to 9. Tests build it into a jar that is on no class path. */
public class Digits implements DynamicTableSourceFactory, ScanTableSource {
    /** A function in the same jar. */
    public static class Square extends ScalarFunction {
        public Integer eval(Integer number) {
            return number * number;
        }
    }

    static class Rows extends GenericInputFormat<RowData> implements NonParallelInput {
        private int next;

        @Override
        public boolean reachedEnd() {
            return next == 10;
        }

        @Override
        public RowData nextRecord(RowData reuse) {
            return GenericRowData.of(next++);
        }
    }

    @Override
    public String factoryIdentifier() {
        return "digits";
    }

    @Override
    public Set<ConfigOption<?>> requiredOptions() {
        return Set.of();
    }

    @Override
    public Set<ConfigOption<?>> optionalOptions() {
        return Set.of();
    }

    @Override
    public DynamicTableSource createDynamicTableSource(DynamicTableSourceFactory.Context context) {
        return this;
    }

    @Override
    public ChangelogMode getChangelogMode() {
        return ChangelogMode.insertOnly();
    }

    @Override
    public ScanRuntimeProvider getScanRuntimeProvider(ScanContext context) {
        return InputFormatProvider.of(new Rows());
    }

    @Override
    public DynamicTableSource copy() {
        return this;
    }

    @Override
    public String asSummaryString() {
        return "digits";
    }
}
