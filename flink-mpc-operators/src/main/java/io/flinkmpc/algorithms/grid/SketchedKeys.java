package io.flinkmpc.algorithms.grid;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.flink.annotation.Internal;

/**
 * Tells worker 0 in one round how many values some relations have, and how much each two of them
 * meet on a key. It takes sketches, since a sample says little about distinct values.
 */
@Internal
public final class SketchedKeys {
    private final List<Relation> relations;
    private final List<Dimension> keys;
    private final List<Table> tables = new ArrayList<>();

    private SketchedKeys(List<Relation> relations) {
        this.relations = relations;
        this.keys = Dimension.of(Relation.hypergraph(relations));
    }

    /** Adds the steps, which run wherever the relations are written. */
    public static SketchedKeys of(PlanBuilder plan, List<Relation> relations) {
        SketchedKeys keys = new SketchedKeys(relations);
        for (int index = 0; index < relations.size(); index++) {
            int relation = index;
            int width = keys.sketched(relation).size();
            Table table = plan.ofStatistics(() -> plan.table(width, Table.Route.SENT));
            keys.tables.add(table);
            plan.tap(
                    relations.get(index).table(),
                    List.of(table),
                    sender -> keys.sketcher(relation, sender.send(table)));
        }
        return keys;
    }

    /** The tables that worker 0 must read. */
    public List<Table> tables() {
        return List.copyOf(tables);
    }

    /** At worker 0, what the sketches say. */
    public Counts read(Worker worker) {
        Counts counts = new Counts();
        for (int relation = 0; relation < relations.size(); relation++) {
            Map<List<String>, KeySketch> own = sketched(relation);
            Page sent = worker.read(tables.get(relation)).readAll();
            int column = 0;
            for (KeySketch sketch : own.values()) {
                for (int row = 0; row < sent.rows(); row++) {
                    sketch.merge(sent.column(column), row);
                }
                column++;
            }
            counts.sketches.add(own);
        }
        return counts;
    }

    /** The sketches of all tasks, added up. */
    public final class Counts {
        private final List<Map<List<String>, KeySketch>> sketches = new ArrayList<>();

        private Counts() {}

        /** The distinct tuples of a relation. */
        public double tuples(int relation) {
            return sketch(relation, relations.get(relation).attributes()).distinct();
        }

        public double distinct(int relation, String attribute) {
            return sketch(relation, List.of(attribute)).distinct();
        }

        /**
         * The pairs of distinct tuples that two relations have on a key; the guess, if it can be.
         */
        public double pairs(int first, int second, Dimension key, double guess) {
            KeySketch one = sketch(first, key.key());
            KeySketch other = sketch(second, key.key());
            double repeats =
                    (double) one.rows() / tuples(first) * (double) other.rows() / tuples(second);
            return one.pairsWith(other, guess * repeats) / repeats;
        }

        private KeySketch sketch(int relation, List<String> attributes) {
            return Objects.requireNonNull(sketches.get(relation).get(attributes));
        }
    }

    /** Empty sketches for a relation: of its keys, each attribute, and whole tuples. */
    private Map<List<String>, KeySketch> sketched(int relation) {
        Map<List<String>, KeySketch> sketches = new LinkedHashMap<>();
        keys.stream()
                .filter(key -> key.holders().contains(relation))
                .forEach(key -> sketches.put(key.key(), new KeySketch(true)));
        List<String> attributes = relations.get(relation).attributes();
        attributes.forEach(name -> sketches.putIfAbsent(List.of(name), new KeySketch(false)));
        sketches.putIfAbsent(attributes, new KeySketch(false));
        return sketches;
    }

    private PageSink sketcher(int relation, Fanout workers) {
        Map<List<String>, KeySketch> sketches = sketched(relation);
        return new PageSink() {
            private boolean any;

            @Override
            public void add(Page page) {
                any |= page.rows() > 0;
                sketches.forEach(
                        (names, sketch) ->
                                sketch.add(
                                        page.select(relations.get(relation).keyPositions(names))));
            }

            @Override
            public void flush() {
                if (any) {
                    Column[] row =
                            sketches.values().stream()
                                    .map(KeySketch::encoded)
                                    .toArray(Column[]::new);
                    workers.to(0).add(new Page(1, row));
                }
            }
        };
    }
}
