package io.flinkmpc.sql;

import io.flinkmpc.spi.TableStatistics;
import io.flinkmpc.sql.bridge.ProfiledSource;
import java.util.BitSet;
import java.util.Optional;
import org.apache.flink.connector.datagen.table.DataGenTableSourceFactory;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.connector.source.ScanTableSource;
import org.apache.flink.table.factories.DynamicTableSourceFactory;
import org.apache.flink.table.module.Module;

/** A table that Flink can read, and that throws when flink-mpc plans to. */
record BrokenSource(ScanTableSource rows, Runnable fault)
        implements ScanTableSource, ProfiledSource {

    /** Makes every table of an environment a broken {@code datagen} table. */
    static Module module(Runnable fault) {
        DynamicTableSourceFactory factory =
                new DataGenTableSourceFactory() {
                    @Override
                    public DynamicTableSource createDynamicTableSource(Context context) {
                        return new BrokenSource(
                                (ScanTableSource) super.createDynamicTableSource(context), fault);
                    }
                };
        return new Module() {
            @Override
            public Optional<DynamicTableSourceFactory> getTableSourceFactory() {
                return Optional.of(factory);
            }
        };
    }

    @Override
    public TableStatistics statistics(BitSet keys) {
        fault.run();
        throw new AssertionError("The fault did not throw");
    }

    @Override
    public ChangelogMode getChangelogMode() {
        return rows.getChangelogMode();
    }

    @Override
    public ScanRuntimeProvider getScanRuntimeProvider(ScanContext context) {
        return rows.getScanRuntimeProvider(context);
    }

    @Override
    public DynamicTableSource copy() {
        return this;
    }

    @Override
    public String asSummaryString() {
        return "broken";
    }
}
