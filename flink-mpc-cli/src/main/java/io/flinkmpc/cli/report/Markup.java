package io.flinkmpc.cli.report;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;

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

    /** Opens a drawing that shrinks to fit its column. */
    Markup openSvg(String description, int width, int height) {
        String box = "0 0 " + width + " " + height;
        return open(
                "svg", "role", "img", "aria-label", description, "viewBox", box, "width", width);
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

    /** Text in a drawing, cut to a number of characters, with the whole of it as a tooltip. */
    Markup label(String text, int room, double x, double y, String style) {
        open("text", "x", x, "y", y, "class", style);
        if (text.codePointCount(0, text.length()) <= room) {
            return text(text).close();
        }
        String start = text.substring(0, text.offsetByCodePoints(0, room - 1));
        return text(start + "…").element("title", text).close();
    }

    /** Text in a drawing that is known to fit. */
    Markup label(String text, double x, double y, String style) {
        return label(text, Integer.MAX_VALUE, x, y, style);
    }

    /** A whole number with its thousands apart; very large ones in scientific notation. */
    static String number(double value) {
        return String.format(Locale.ROOT, value < 1e15 ? "%,.0f" : "%.2e", value);
    }

    @Override
    public String toString() {
        return content.toString();
    }
}
