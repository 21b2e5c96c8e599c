package io.flinkmpc.algorithms;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.local.join.LocalJoin;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.KeyGroups;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.Side;
import io.flinkmpc.primitives.SumByKey;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * The group join of eager aggregation. It replaces a relation by its join with one whose attributes
 * it contains, in two rounds with linear load (Hu and Yi, section 6). Its tuples stay as they are,
 * but for their annotations.
 */
@Internal
public final class GroupJoin {
    private GroupJoin() {}

    /** Joins whatever the skew, keeping only some attributes of the container. */
    public static Relation handlingSkew(
            Joins joins,
            Relation container,
            List<String> kept,
            Relation contained,
            List<String> key) {
        return into(
                joins,
                container.project(joins.plan(), Label.concat(kept, container.annotations())),
                contained,
                key);
    }

    /** The same in one round, with no defence against a key that is hot in the container. */
    public static Relation hashed(
            Joins joins,
            Relation container,
            List<String> kept,
            Relation contained,
            List<String> key) {
        SumByKey sums = new SumByKey(joins.plan(), key, joins.annotations(contained.annotations()));
        sums.add(joins.plan(), contained);
        Relation narrow =
                container.project(joins.plan(), Label.concat(kept, container.annotations()));
        return locally(joins, narrow.hashed(joins.plan(), key), kept, sums.partial(), key);
    }

    /** The same with no exchange, where each worker has all the tuples that its own can match. */
    static Relation locally(
            Joins joins,
            Relation container,
            List<String> kept,
            Relation contained,
            List<String> key) {
        List<Label> sums = contained.annotations();
        List<Label> summed = Label.concat(key, sums);
        int[] columns = contained.positions(summed);
        Relation result = Relation.local(joins.plan(), Label.concat(kept, sums));
        JoinShape shape =
                new JoinShape(
                        List.of(container.columns(), summed),
                        joins.annotations(sums),
                        result.columns());
        joins.plan()
                .step(
                        "group join " + Label.onKey(key),
                        List.of(container.table(), contained.table()),
                        List.of(result.table()),
                        worker -> {
                            PageStore groups =
                                    Combiner.collect(
                                            worker.workspace(),
                                            key.size(),
                                            sums.stream().map(joins::annotation).toList(),
                                            sink ->
                                                    worker.read(contained.table())
                                                            .forEach(
                                                                    page ->
                                                                            sink.add(
                                                                                    page.select(
                                                                                            columns))));
                            new LocalJoin(shape)
                                    .run(
                                            List.of(worker.read(container.table()), groups),
                                            worker.write(result.table()));
                        });
        return result;
    }

    /**
     * Adds the steps.
     *
     * @param key the attributes of {@code contained} to join on; its others are summed away
     */
    static Relation into(Joins joins, Relation container, Relation contained, List<String> key) {
        List<Label> names = contained.annotations();
        List<Side.Sum> sums =
                names.stream()
                        .map(
                                name ->
                                        new Side.Sum(
                                                Label.statistic("sum of " + name.name()),
                                                name,
                                                joins.annotation(name)))
                        .toList();
        List<Side> sides =
                List.of(Side.tuples(container, List.of()), Side.sumsOnly(contained, sums));
        Relation matched =
                KeyGroups.of(joins.plan(), "group join " + Label.onKey(key), key, sides).matched(0);
        List<Label> plain =
                container.columns().stream().filter(name -> !names.contains(name)).toList();
        int[] kept = matched.positions(plain);
        int[] factors = matched.positions(sums.stream().map(Side.Sum::name).toList());
        return matched.map(
                joins.plan(),
                Relation.concat(plain, names),
                page -> {
                    Page products =
                            page.select(factors)
                                    .view(IntStream.range(0, page.rows()).toArray(), page.rows());
                    for (int index = 0; index < names.size(); index++) {
                        int own = container.columns().indexOf(names.get(index));
                        Annotation annotation = sums.get(index).annotation();
                        for (int row = 0; own >= 0 && row < page.rows(); row++) {
                            annotation.times(products.column(index), row, page.column(own), row);
                        }
                    }
                    return page.select(kept).with(products);
                });
    }
}
