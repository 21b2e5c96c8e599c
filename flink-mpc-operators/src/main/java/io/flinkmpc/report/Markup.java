package io.flinkmpc.report;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Builds HTML and SVG. All text and attribute values pass through here, and are escaped. */
final class Markup {
    private final StringBuilder content = new StringBuilder();
    private final Deque<String> openTags = new ArrayDeque<>();

    /** Opens an element; the attributes are names and values in turn. */
    Markup open(String tag, Object... attributes) {
        content.append('<').append(tag);
        for (int index = 0; index < attributes.length; index += 2) {
            Object value = attributes[index + 1];
            content.append(' ').append(attributes[index]).append("=\"");
            text(value instanceof Double at ? "" + Math.round(at * 100) / 100.0 : value.toString());
            content.append('"');
        }
        content.append('>');
        openTags.push(tag);
        return this;
    }

    /** Opens a drawing of a fixed size. */
    Markup openSvg(String description, int width, int height) {
        String box = "0 0 " + width + " " + height;
        return open(
                "svg", "role", "img", "aria-label", description, "viewBox", box, "width", width);
    }

    /** Opens a drawing without text, which is as wide as its place and keeps its height. */
    Markup openStrip(String description, int width, int height) {
        String box = "0 0 " + width + " " + height;
        return open(
                "svg",
                "role",
                "img",
                "aria-label",
                description,
                "viewBox",
                box,
                "preserveAspectRatio",
                "none",
                "width",
                "100%",
                "height",
                height);
    }

    Markup close() {
        content.append("</").append(openTags.pop()).append('>');
        return this;
    }

    Markup text(String text) {
        for (int index = 0; index < text.length(); index++) {
            char letter = text.charAt(index);
            switch (letter) {
                case '&' -> content.append("&amp;");
                case '<' -> content.append("&lt;");
                case '>' -> content.append("&gt;");
                case '"' -> content.append("&quot;");
                default -> content.append(letter);
            }
        }
        return this;
    }

    Markup element(String tag, String text, Object... attributes) {
        return open(tag, attributes).text(text).close();
    }

    /** A rectangle with a tooltip. */
    Markup box(double x, double y, double width, double height, String fill, String tooltip) {
        return open("rect", "x", x, "y", y, "width", width, "height", height, "fill", fill)
                .element("title", tooltip)
                .close();
    }

    /** Text in a drawing. */
    Markup label(String text, double x, double y, String style) {
        return element("text", text, "x", x, "y", y, "class", style);
    }

    /** Opens a table. Its first columns are text, and the others numbers. */
    Markup openTable(String style, int textColumns, List<String> headings) {
        open("table", "class", style).open("tr");
        for (int column = 0; column < headings.size(); column++) {
            element("th", headings.get(column), "class", column < textColumns ? "" : "number");
        }
        return close();
    }

    /** A cell of a table that holds a number. */
    Markup numberCell(String text) {
        return element("td", text, "class", "number");
    }

    @Override
    public String toString() {
        return content.toString();
    }
}
