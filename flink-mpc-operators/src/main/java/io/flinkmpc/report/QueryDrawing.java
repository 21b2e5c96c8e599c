package io.flinkmpc.report;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.core.hypergraph.QueryClass;
import io.flinkmpc.core.query.Rule;
import java.util.List;

/**
 * Draws a rule's hypergraph, one band for each edge and a dashed line for each condition, and as an
 * outline its join tree or its groups.
 */
final class QueryDrawing {
    private static final int ROW = 26;
    private static final int COLUMN = 34;
    private static final int INDENT = 24;
    private static final int LETTER = 8;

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
        page.open("section")
                .element("h3", rule.isNaturalJoin() ? "Join tree" : "Joins and conditions");
        if (!rule.isNaturalJoin()) {
            outline("Joins and conditions", BodyOutline.of(rule));
        } else if (graph.isAcyclic()) {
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
        if (!rule.isNaturalJoin()) {
            return "The atoms alone are %s. The paper's bounds are for inner joins on equalities, and do not apply."
                    .formatted(queryClass.label());
        }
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
        List<BodyOutline.Band> bands = BodyOutline.bands(rule);
        int left = LETTER * longest(bands.stream().map(BodyOutline.Band::label).toList()) + COLUMN;
        int longest = longest(attributes);
        boolean slanted = longest * LETTER > COLUMN;
        int slant = slanted ? longest * LETTER * 3 / 4 : 0;
        int top = ROW + slant;
        int bottom = top + ROW * bands.size();
        page.open("div", "class", "wide");
        page.openSvg("Hypergraph", left + COLUMN * attributes.size() + slant, bottom);
        for (int index = 0; index < attributes.size(); index++) {
            int x = left + COLUMN * index;
            String place = "translate(" + x + " " + (top - 8) + ")";
            line("grid", "M" + x + " " + top + "V" + bottom);
            page.open("g", "transform", slanted ? place + " rotate(-45)" : place);
            page.label(attributes.get(index), 0, 0, slanted ? "name" : "name middle");
            page.close();
        }
        for (int row = 0; row < bands.size(); row++) {
            BodyOutline.Band band = bands.get(row);
            int y = top + ROW * row + ROW / 2;
            page.label(band.label(), 0, y + 4, "name");
            int[] dots =
                    band.variables().stream()
                            .mapToInt(name -> left + COLUMN * attributes.indexOf(name))
                            .sorted()
                            .toArray();
            if (dots.length > 0) {
                line(band.style(), "M" + dots[0] + " " + y + "H" + dots[dots.length - 1]);
            }
            for (int x : dots) {
                page.element("circle", "", "cx", x, "cy", y, "r", 5);
            }
        }
        page.close().close();
    }

    private void joinTree() {
        outline("Join tree", subtree(graph.joinTree(), graph.joinTree().root()));
    }

    private BodyOutline.Node subtree(JoinTree tree, int edge) {
        return new BodyOutline.Node(
                node(tree, edge),
                tree.children(edge).stream().map(child -> subtree(tree, child)).toList());
    }

    private void outline(String description, BodyOutline.Node root) {
        page.open("div", "class", "wide");
        page.openSvg(description, width(root), ROW * root.size());
        draw(root, 0, 0);
        page.close().close();
    }

    private static int width(BodyOutline.Node node) {
        int own = LETTER * node.text().length();
        return INDENT
                + node.children().stream().mapToInt(QueryDrawing::width).reduce(own, Math::max);
    }

    /** Draws a node in the given row and its descendants below it. */
    private void draw(BodyOutline.Node node, int depth, int row) {
        int x = INDENT * depth + 6;
        int y = ROW * row + ROW / 2;
        int next = row + 1;
        for (BodyOutline.Node child : node.children()) {
            line("branch", "M" + x + " " + y + "v" + ROW * (next - row) + "h" + INDENT);
            draw(child, depth + 1, next);
            next += child.size();
        }
        page.element("circle", "", "cx", x, "cy", y, "r", 5);
        page.label(node.text(), x + 12, y + 4, "name");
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
        return names.stream().mapToInt(String::length).max().orElse(1);
    }
}
