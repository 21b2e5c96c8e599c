package io.flinkmpc.local;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.local.join.LocalJoin;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.HeapWorkspace;
import io.flinkmpc.rounds.PlanBuilder;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** An attribute, an annotation and a statistic of one name are three columns. */
class ColumnRolesTest {
    private static final Label ATTRIBUTE = Label.attribute("weight");
    private static final Label ANNOTATION = Label.annotation("weight");
    private static final Label STATISTIC = Label.statistic("weight");
    private static final List<Label> ALL = List.of(STATISTIC, ANNOTATION, ATTRIBUTE);

    private final HeapWorkspace workspace = new HeapWorkspace(1 << 20);

    @Test
    void aRelationTellsThemApart() {
        Relation relation = Relation.local(new PlanBuilder(1), ALL);

        assertThat(relation.attributes()).containsExactly("weight");
        assertThat(relation.annotations()).containsExactly(ANNOTATION);
        assertThat(relation.payload()).containsExactly(ANNOTATION, ATTRIBUTE);
        assertThat(relation.keyPositions(List.of("weight"))).containsExactly(2);
    }

    @Test
    void aNameDoesNotGiveARole() {
        List<String> names = List.of("#weight", "@0");

        assertThat(Relation.local(new PlanBuilder(1), Label.attributes(names)).attributes())
                .isEqualTo(names);
    }

    @Test
    void aJoinMatchesAttributesMultipliesAnnotationsAndIgnoresStatistics() {
        JoinShape shape =
                new JoinShape(
                        List.of(ALL, ALL),
                        Map.of(ANNOTATION, RealSum.INSTANCE),
                        List.of(ATTRIBUTE, ANNOTATION));
        PageStore left = store(Page.ofReals(10, 2, 1), Page.ofReals(20, 3, 8));
        PageStore right = store(Page.ofReals(20, 5, 1), Page.ofReals(10, 2, 9));
        Page results = new Page(2);

        new LocalJoin(shape)
                .run(List.of(left, right), page -> results.addRange(page, 0, page.rows()));

        assertThat(results.rows()).isOne();
        assertThat(results.reals(0, 0)).containsExactly(1, 10);
    }

    private PageStore store(Page... rows) {
        PageStore store = new PageStore(workspace, ALL.size());
        PageSink appender = store.appender();
        List.of(rows).forEach(appender::add);
        appender.flush();
        return store;
    }
}
