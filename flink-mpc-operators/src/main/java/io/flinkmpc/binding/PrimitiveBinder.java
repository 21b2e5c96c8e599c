package io.flinkmpc.binding;

import io.flinkmpc.aggregates.Aggregates;
import io.flinkmpc.aggregates.Factor;
import io.flinkmpc.aggregates.Outcome;
import io.flinkmpc.aggregates.Slot;
import io.flinkmpc.binding.Projection.Field;
import io.flinkmpc.core.query.AggregateFunction;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Label;
import io.flinkmpc.primitives.MultiNumbering;
import io.flinkmpc.primitives.MultiSearch;
import io.flinkmpc.primitives.ParallelPacking;
import io.flinkmpc.primitives.PrefixSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SampleSort;
import io.flinkmpc.primitives.SemiJoin;
import io.flinkmpc.primitives.ServerAllocation;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.values.JavaValues;
import io.flinkmpc.values.ValueOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.functions.ReduceFunction;
import org.apache.flink.api.common.serialization.SerializerConfig;

/** Binds one primitive to typed inputs. An instance serves a single call. */
@Internal
public final class PrimitiveBinder {
    private static final Label ADDED = Label.statistic("added");
    private static final Label CHECKED = Label.statistic("checked");

    private final int workers;
    private final SerializerConfig config;
    private final Map<Schema, List<Projection>> projections = new HashMap<>();
    private final ResultLayout layout = new ResultLayout();

    public PrimitiveBinder(int workers, SerializerConfig config) {
        this.workers = workers;
        this.config = config;
    }

    /** Without an operator, the sum is SQL's. */
    public BoundProgram sumByKey(
            Schema input, List<String> key, String value, @Nullable ReduceFunction<?> operator) {
        key.forEach(name -> layout.copy(name, input.types().get(input.column(name))));
        Aggregates aggregates = new Aggregates(key.size());
        layout.add(value, sum(aggregates, input, value, operator));
        Operand rows = operand(input, keys(input, key), 0, aggregates.slots());
        Annotation sum = aggregates.slots().get(0).arithmetic();
        return bound(
                plan ->
                        SumByKey.of(
                                plan,
                                rows.open(plan, Operand.TERM),
                                rows.keyNames(),
                                Map.of(Operand.TERM, sum)));
    }

    public BoundProgram multiNumbering(Schema input, List<String> key) {
        Operand rows = carried(input, keys(input, key));
        layout.copy("number", ColumnType.BIGINT);
        return bound(
                plan ->
                        rows.result(
                                plan,
                                MultiNumbering.of(plan, rows.open(plan), rows.keyNames(), ADDED),
                                ADDED));
    }

    public BoundProgram sort(Schema input, List<String> order) {
        Operand rows = carried(input, keys(input, order));
        List<ValueOrder> orders = orders(input, order);
        return bound(
                plan ->
                        rows.result(
                                plan,
                                SampleSort.of(plan, rows.open(plan), new TypedOrder(orders))));
    }

    public BoundProgram prefixSums(Schema input, List<String> order, String value) {
        layout.copyAll(input, "");
        Aggregates aggregates = new Aggregates(input.size());
        layout.add("prefix_sum", sum(aggregates, input, value, null));
        Operand rows = operand(input, keys(input, order), input.size(), aggregates.slots());
        List<ValueOrder> orders = orders(input, order);
        Annotation sum = aggregates.slots().get(0).arithmetic();
        return bound(
                plan -> {
                    Relation sorted =
                            SampleSort.of(
                                    plan, rows.open(plan, Operand.TERM), new TypedOrder(orders));
                    return rows.result(
                            plan, PrefixSums.of(plan, sorted, Operand.TERM, sum, ADDED), ADDED);
                });
    }

    public BoundProgram multiSearch(Schema x, String xKey, Schema y, String yKey, boolean strict) {
        int xColumn = x.column(xKey);
        int yColumn = y.column(yKey);
        ColumnType xType = x.types().get(xColumn);
        ColumnType yType = y.types().get(yColumn);
        if (!xType.equals(yType) && !(xType.isInteger() && yType.isInteger())) {
            throw new QueryException(
                    "Cannot search for %s in %s: convert one to the other's type first"
                            .formatted(x.describe(xColumn), y.describe(yColumn)));
        }
        Operand elements = carried(x, List.of(x.key(xColumn, false)));
        Operand candidates = operand(y, List.of(y.key(yColumn, true)), y.size(), List.of());
        layout.copyAll(y, "predecessor_");
        List<ValueOrder> orders = List.of(ValueOrder.of(xType));
        return bound(
                plan ->
                        MultiSearch.of(
                                plan,
                                elements.open(plan),
                                candidates.open(plan),
                                new TypedOrder(orders),
                                strict));
    }

    public BoundProgram semiJoin(
            Schema left, List<String> leftKey, Schema right, List<String> rightKey) {
        if (leftKey.size() != rightKey.size()) {
            throw new QueryException(
                    "The keys " + leftKey + " and " + rightKey + " differ in length");
        }
        List<Field> own = new ArrayList<>();
        List<Field> other = new ArrayList<>();
        for (int index = 0; index < leftKey.size(); index++) {
            int column = left.column(leftKey.get(index));
            other.add(right.matching(right.column(rightKey.get(index)), left, column));
            own.add(left.key(column, true));
        }
        Operand rows = carried(left, own);
        Operand filter = operand(right, other, 0, List.of());
        return bound(
                plan -> rows.result(plan, SemiJoin.of(plan, rows.open(plan), filter.open(plan))));
    }

    public BoundProgram parallelPacking(Schema input, String size, double capacity) {
        if (!(capacity > 0 && Double.isFinite(capacity))) {
            throw new QueryException("The capacity must be above 0 and finite, not " + capacity);
        }
        Amounts sizes = Amounts.sizes(input, size, capacity);
        Operand rows = carried(input, List.of());
        layout.copy("group", ColumnType.BIGINT);
        return bound(
                plan -> {
                    Relation items = sizes.append(plan, rows, CHECKED);
                    return rows.result(
                            plan, ParallelPacking.of(plan, items, CHECKED, capacity, ADDED), ADDED);
                });
    }

    public BoundProgram serverAllocation(Schema input, List<String> key, String servers) {
        Amounts counts = Amounts.servers(input, servers);
        Operand rows = carried(input, keys(input, key));
        layout.copy("first_server", ColumnType.BIGINT);
        layout.copy("last_server", ColumnType.BIGINT);
        return bound(
                plan -> {
                    Relation tuples = counts.append(plan, rows, CHECKED);
                    List<Label> range = List.of(Label.statistic("first"), Label.statistic("last"));
                    Relation ranged =
                            ServerAllocation.of(plan, tuples, rows.keyNames(), CHECKED, range);
                    return rows.result(plan, ranged, range.toArray(Label[]::new));
                });
    }

    private Outcome sum(
            Aggregates aggregates,
            Schema input,
            String value,
            @Nullable ReduceFunction<?> operator) {
        Factor factor = input.factor(0, input.column(value));
        return operator == null
                ? aggregates.add(AggregateFunction.SUM, List.of(factor), "sum(" + value + ")")
                : aggregates.add(operator, new JavaValues(factor.type(), config), factor);
    }

    /** The next operand, all of whose columns are the next columns of the result. */
    private Operand carried(Schema input, List<Field> keys) {
        layout.copyAll(input, "");
        return operand(input, keys, input.size(), List.of());
    }

    private Operand operand(Schema input, List<Field> keys, int payload, List<Slot> slots) {
        Operand operand = new Operand(projections.size(), List.copyOf(keys), payload);
        projections.put(
                input, List.of(Projection.of(operand.input(), keys, slots).withPayload(payload)));
        return operand;
    }

    private static List<Field> keys(Schema input, List<String> names) {
        return names.stream().map(name -> input.key(input.column(name), false)).toList();
    }

    private static List<ValueOrder> orders(Schema input, List<String> names) {
        return names.stream()
                .map(name -> ValueOrder.of(input.types().get(input.column(name))))
                .toList();
    }

    private BoundProgram bound(PrimitiveProgram.Steps steps) {
        return new BoundProgram(new PrimitiveProgram(workers, steps), projections, layout, config);
    }
}
