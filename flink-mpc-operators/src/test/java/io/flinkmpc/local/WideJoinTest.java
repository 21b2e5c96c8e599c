package io.flinkmpc.local;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.core.query.Operator;
import io.flinkmpc.local.aggregation.EagerAggregation;
import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.conditions.SortKeys;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageCodec;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.rounds.HeapWorkspace;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.values.TypedSortKeys;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A local join reads its lists of columns a number of times that does not grow with them. */
class WideJoinTest {
    private static final SortKeys WORDS =
            TypedSortKeys.of(ColumnType.BIGINT, ColumnType.BIGINT, true);

    private long reads;

    /** Each word is a relation, and its letters are its keys. */
    @ParameterizedTest
    @CsvSource({"a a, false", "a a, true", "a ab b, false", "a ab b, true", "ab bc ac, false"})
    void tenTimesTheColumnsAreAtMostFifteenTimesTheReads(String keys, boolean compares) {
        assertThat(readsOfJoin(keys, compares, 500))
                .isBetween(500L, 15 * readsOfJoin(keys, compares, 50));
    }

    private long readsOfJoin(String keys, boolean compares, int width) {
        HeapWorkspace workspace = new HeapWorkspace(1 << 24);
        List<List<Label>> relations = new ArrayList<>();
        List<PageStore> stores = new ArrayList<>();
        for (String own : keys.split(" ")) {
            List<String> names = new ArrayList<>(List.of(own.split("")));
            for (int column = 0; column < width; column++) {
                names.add(relations.size() + "." + column);
            }
            relations.add(counting(Label.attributes(names)));
            Column[] ones = names.stream().map(name -> Column.repeat(1, 1)).toArray(Column[]::new);
            stores.add(new PageStore(workspace, ones.length));
            stores.get(stores.size() - 1).append(PageCodec.encode(new Page(1, ones)));
        }
        List<Label> output = relations.stream().flatMap(List::stream).distinct().toList();
        Condition atMost =
                new OrderCondition(
                        new Comparand("0.0", WORDS), Operator.AT_MOST, new Comparand("1.0", WORDS));
        List<Condition> conditions = Stream.of(atMost).filter(unused -> compares).toList();
        List<Integer> widths = new ArrayList<>();

        reads = 0;
        new EagerAggregation(new JoinShape(relations, Map.of(), counting(output), conditions))
                .run(stores, page -> widths.addAll(Collections.nCopies(page.rows(), page.width())));

        assertThat(widths).containsExactly(output.size());
        return reads;
    }

    private List<Label> counting(List<Label> columns) {
        return new AbstractList<>() {
            @Override
            public Label get(int index) {
                reads++;
                return columns.get(index);
            }

            @Override
            public int size() {
                return columns.size();
            }
        };
    }
}
