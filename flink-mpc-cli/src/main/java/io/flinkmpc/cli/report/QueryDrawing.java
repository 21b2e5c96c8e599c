package io.flinkmpc.cli.report;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.core.hypergraph.QueryClass;
import io.flinkmpc.core.query.Rule;
import java.util.List;

/** Draws a rule's hypergraph, one band for each edge, and its join tree as an outline. */
final class QueryDrawing {
    private static final int ROW = 26;
    private static final int COLUMN = 34;
    private static final int INDENT = 24;
    private static final int LETTER = 8;
    private static final int NAME_ROOM = 24;
    private static final int NODE_ROOM = 64;

    private final Markup page;
    private final Rule rule;
    private final Hypergraph graph;

    QueryDrawing(Markup page, Rule rule) {
        this.page = page;
        this.rule = rule;
        this.graph = rule.hypergraph();
    }

    void draw() {
        page.open("div", "class", "runs", "style", "--runs:2");
        page.open("section").element("h3", "Hypergraph of " + rule.name());
        hypergraph();
        page.element("p", classNote(), "class", "note").close();
        page.open("section").element("h3", "Join tree");
        if (graph.isAcyclic()) {
            joinTree();
        } else {
            page.element("p", "A cyclic join has none. The GYO reduction leaves:").open("ul");
            graph.cyclicRemainder().forEach((edge, left) -> page.element("li", atom(edge, left)));
            page.close();
        }
        page.close().close();
    }

    private String classNote() {
        QueryClass queryClass = graph.queryClass();
        String note = "The join is " + queryClass.label();
        return queryClass == QueryClass.ACYCLIC
                ? note
                        + ", and not r-hierarchical: it has the minimal path "
                        + graph.minimalPath().orElseThrow()
                        + "."
                : note + ".";
    }

    private void hypergraph() {
        List<String> attributes = graph.attributes();
        int left = LETTER * longest(rule.relations()) + COLUMN;
        int longest = longest(attributes);
        boolean slanted = longest * LETTER > COLUMN;
        int slant = slanted ? longest * LETTER * 3 / 4 : 0;
        int top = ROW + slant;
        int bottom = top + ROW * graph.size();
        page.open("div", "class", "wide");
        page.openSvg("Hypergraph", left + COLUMN * attributes.size() + slant, bottom);
        for (int index = 0; index < attributes.size(); index++) {
            int x = left + COLUMN * index;
            String place = "translate(" + x + " " + (top - 8) + ")";
            line("grid", "M" + x + " " + top + "V" + bottom);
            page.open("g", "transform", slanted ? place + " rotate(-45)" : place);
            page.label(attributes.get(index), NAME_ROOM, 0, 0, slanted ? "name" : "name middle");
            page.close();
        }
        for (int edge = 0; edge < graph.size(); edge++) {
            int y = top + ROW * edge + ROW / 2;
            page.label(rule.atoms().get(edge).relation(), NAME_ROOM, 0, y + 4, "name");
            int[] dots =
                    graph.edge(edge).stream()
                            .mapToInt(name -> left + COLUMN * attributes.indexOf(name))
                            .sorted()
                            .toArray();
            if (dots.length > 0) {
                line("edge", "M" + dots[0] + " " + y + "H" + dots[dots.length - 1]);
            }
            for (int x : dots) {
                page.element("circle", "", "cx", x, "cy", y, "r", 5);
            }
        }
        page.close().close();
    }

    private void joinTree() {
        JoinTree tree = graph.joinTree();
        int letters = 0;
        for (int edge = 0; edge < graph.size(); edge++) {
            letters = Math.max(letters, Math.min(NODE_ROOM, node(tree, edge).length()));
        }
        page.open("div", "class", "wide");
        page.openSvg(
                "Join tree", INDENT * (tree.height() + 1) + LETTER * letters, ROW * graph.size());
        subtree(tree, tree.root(), 0);
        page.close().close();
    }

    /** Draws a node in the given row and its descendants below it; returns the next free row. */
    private int subtree(JoinTree tree, int edge, int row) {
        int x = INDENT * tree.depth(edge) + 6;
        int y = ROW * row + ROW / 2;
        int next = row + 1;
        for (int child : tree.children(edge)) {
            line("branch", "M" + x + " " + y + "v" + ROW * (next - row) + "h" + INDENT);
            next = subtree(tree, child, next);
        }
        page.element("circle", "", "cx", x, "cy", y, "r", 5);
        page.label(node(tree, edge), NODE_ROOM, x + 12, y + 4, "name");
        return next;
    }

    private String node(JoinTree tree, int edge) {
        String atom = atom(edge, graph.edge(edge));
        if (edge == tree.root()) {
            return atom;
        }
        List<String> key = tree.sharedWithParent(edge);
        return atom + (key.isEmpty() ? " as a product" : " on " + String.join(", ", key));
    }

    private String atom(int edge, List<String> attributes) {
        return rule.atoms().get(edge).relation() + "(" + String.join(", ", attributes) + ")";
    }

    private void line(String style, String path) {
        page.element("path", "", "class", style, "d", path);
    }

    private static int longest(List<String> names) {
        return Math.min(NAME_ROOM, names.stream().mapToInt(String::length).max().orElse(1));
    }
}
