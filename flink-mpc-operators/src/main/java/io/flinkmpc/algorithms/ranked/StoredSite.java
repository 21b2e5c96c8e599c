package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.local.join.LocalJoin;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import io.flinkmpc.primitives.Relation;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** {@link Enumeration} at one worker, over tuples that it has. */
final class StoredSite implements Enumeration.Site<StoredSite.Held> {
    private final Scoring scoring;
    private final List<PageStore> inputs;
    private final Workspace workspace;
    private final PageSink results;

    record Held(List<Label> columns, PageStore store) {}

    StoredSite(Scoring scoring, List<PageStore> inputs, PageSink results) {
        this.scoring = scoring;
        this.inputs = inputs;
        this.workspace = inputs.get(0).workspace();
        this.results = results;
    }

    @Override
    public List<Label> columns(Held relation) {
        return relation.columns;
    }

    @Override
    public Held scored(int relation, List<Label> columns) {
        return store(columns, sink -> scoring.score(relation, inputs.get(relation), sink));
    }

    @Override
    public Held withBest(Held parent, Held child, List<String> key, Label column) {
        int[] scores =
                JoinShape.positions(child.columns, Label.concat(key, List.of(Scoring.SCORE)));
        PageStore best =
                Combiner.collect(
                        workspace,
                        key.size(),
                        List.of(scoring.scores()),
                        sink -> child.store.forEach(sink.after(page -> page.select(scores))));
        JoinShape shape =
                new JoinShape(
                        List.of(parent.columns, Label.concat(key, List.of(column))),
                        Map.of(),
                        Relation.concat(parent.columns, List.of(column)));
        return store(
                shape.output(),
                sink -> new LocalJoin(shape).run(List.of(parent.store, best), sink));
    }

    @Override
    public Held map(Held relation, List<Label> columns, UnaryOperator<Page> change) {
        return store(columns, sink -> relation.store.forEach(sink.after(change)));
    }

    @Override
    public Held extend(Held partial, Held child, Extension extension) {
        return store(extension.result(), sink -> pair(partial, child, extension, sink));
    }

    @Override
    public void finish(Held partial, Held child, Extension extension) {
        pair(partial, child, extension, results);
    }

    private void pair(Held partial, Held child, Extension extension, PageSink sink) {
        new BestPairs(scoring, extension, workspace)
                .run(shortlist(partial, extension), shortlist(child, extension), sink);
    }

    private PageStore shortlist(Held side, Extension extension) {
        Shortlist shortlist = new Shortlist(scoring, side.columns, extension);
        return store(side.columns, sink -> shortlist.keep(side.store, sink)).store;
    }

    private Held store(List<Label> columns, Consumer<PageSink> producer) {
        return new Held(columns, PageStore.of(workspace, columns.size(), producer));
    }
}
