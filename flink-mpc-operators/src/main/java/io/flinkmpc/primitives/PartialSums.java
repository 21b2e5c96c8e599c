package io.flinkmpc.primitives;

import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Sender;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * Sums equal tuples where they arise, and gives up once that turns out to save little. A tuple can
 * remain more than once, so this serves only a join whose result is grouped afterwards.
 */
@Internal
public final class PartialSums implements PageSink {
    private static final long LARGEST_TABLE = 8 << 20;

    /** A full table with more groups than this for each tuple was not worth filling. */
    private static final double SAVES_LITTLE = 0.7;

    private final PageSink next;
    private final Combiner combiner;
    private long taken;
    private long given;

    private PartialSums(int keyWidth, List<Annotation> annotations, long budget, PageSink next) {
        this.next = next;
        this.combiner =
                new Combiner(
                        keyWidth,
                        annotations,
                        Math.min(LARGEST_TABLE, budget / 2),
                        groups -> {
                            given += groups.rows();
                            next.add(groups);
                        });
    }

    /** Adds the step for a relation of attributes, followed by these annotations. */
    public static Relation of(PlanBuilder plan, Relation relation, List<Annotation> annotations) {
        Relation result = Relation.local(plan, relation.columns());
        plan.pipe(
                relation.table(),
                List.of(result.table()),
                sender -> into(result, annotations, sender));
        return result;
    }

    /** A sink that sums into such a relation, and must be flushed. */
    public static PageSink into(Relation relation, List<Annotation> annotations, Sender sender) {
        int keyWidth = relation.columns().size() - annotations.size();
        return new PartialSums(
                keyWidth, annotations, sender.budget(), sender.write(relation.table()));
    }

    @Override
    public void add(Page page) {
        if (given > SAVES_LITTLE * taken) {
            next.add(page);
        } else {
            taken += page.rows();
            combiner.add(page);
        }
    }

    @Override
    public void flush() {
        combiner.flush();
    }
}
