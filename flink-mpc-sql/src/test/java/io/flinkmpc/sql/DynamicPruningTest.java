package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.datagen.source.DataGeneratorSource;
import org.apache.flink.connector.datagen.table.DataGenTableSourceFactory;
import org.apache.flink.table.api.TableDescriptor;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.connector.source.ScanTableSource;
import org.apache.flink.table.connector.source.SourceProvider;
import org.apache.flink.table.connector.source.abilities.SupportsDynamicFiltering;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.factories.DynamicTableFactory;
import org.apache.flink.table.factories.DynamicTableSourceFactory;
import org.apache.flink.table.module.Module;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.table.types.logical.IntType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which scans get the keys of a filtered table. The system tests run such plans on Paimon. */
@Tag("every-flink")
class DynamicPruningTest extends ClusterTest {
    private static final String WEEK = "(SELECT * FROM dates WHERE v = 7) w";

    private final StreamTableEnvironment tables = newTables();

    @BeforeEach
    void createTables() {
        DynamicTableSourceFactory factory =
                new DataGenTableSourceFactory() {
                    @Override
                    public DynamicTableSource createDynamicTableSource(
                            DynamicTableFactory.Context context) {
                        return new Prunable(
                                (ScanTableSource) super.createDynamicTableSource(context));
                    }
                };
        tables.loadModule(
                "prunable",
                new Module() {
                    @Override
                    public Optional<DynamicTableSourceFactory> getTableSourceFactory() {
                        return Optional.of(factory);
                    }
                });
        for (String name : List.of("sales", "dates", "other")) {
            tables.executeSql(
                    "CREATE TABLE %s (v INT, d INT) %s WITH ('connector' = 'datagen', 'number-of-rows' = '1')"
                            .formatted(name, name.equals("sales") ? "PARTITIONED BY (d)" : ""));
        }
        MpcSql.install(tables);
        tables.getConfig().set(MpcSqlOptions.STRICT, true);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    true  | sales s JOIN other o ON s.v = o.v JOIN %s ON s.d = w.d
                    true  | %s LEFT JOIN sales s ON s.d = w.d
                    true  | sales s WHERE d IN (SELECT d FROM %s)
                    true  | sales s WHERE EXISTS (SELECT 1 FROM %s WHERE w.d = s.d AND w.d < s.v)
                    true  | (SELECT s.d, MAX(o.d) AS v FROM sales s JOIN other o ON s.v = o.v GROUP BY s.d) s JOIN %s ON s.d = w.d
                    false | (SELECT s.v, MAX(s.d) AS d FROM sales s JOIN other o ON s.v = o.v GROUP BY s.v) s JOIN %s ON s.d = w.d
                    false | sales s LEFT JOIN %s ON s.d = w.d
                    false | sales s FULL JOIN %s ON s.d = w.d
                    false | %s FULL JOIN sales s ON s.d = w.d
                    false | sales s WHERE NOT EXISTS (SELECT 1 FROM %s WHERE w.d = s.d)
                    true  | sales s JOIN %s ON s.d = w.d JOIN sales again ON s.v = again.v
                    false | sales s JOIN %s ON s.d + 1 = w.d
                    """)
    void onlyRowsThatCannotMatterAreSkipped(boolean pruned, String from) {
        String query = "SELECT s.v, s.d FROM " + from.formatted(WEEK);

        String installed = tables.explainSql(query);
        tables.getConfig().set(MpcSqlOptions.ENABLED, false);
        String planned =
                MpcSql.query(tables, query)
                        .insertInto(TableDescriptor.forConnector("blackhole").build())
                        .explain();

        assertThat(List.of(installed, planned))
                .allSatisfy(
                        plan ->
                                assertThat(plan.contains("DynamicFilteringDataCollector"))
                                        .as(plan)
                                        .isEqualTo(pruned));
    }

    private record Prunable(ScanTableSource rows)
            implements ScanTableSource, SupportsDynamicFiltering {
        @Override
        public List<String> listAcceptedFilterFields() {
            return List.of("d");
        }

        @Override
        public void applyDynamicFiltering(List<String> fields) {
            assertThat(fields).containsExactly("d");
        }

        @Override
        public ChangelogMode getChangelogMode() {
            return rows.getChangelogMode();
        }

        /** Flink prunes only the sources of its newer interface. */
        @Override
        public ScanRuntimeProvider getScanRuntimeProvider(ScanContext context) {
            TypeInformation<RowData> type = InternalTypeInfo.ofFields(new IntType(), new IntType());
            return SourceProvider.of(
                    new DataGeneratorSource<>(number -> GenericRowData.of(1, 1), 1, type));
        }

        @Override
        public DynamicTableSource copy() {
            return this;
        }

        @Override
        public String asSummaryString() {
            return "prunable";
        }
    }
}
