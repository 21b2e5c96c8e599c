package io.flinkmpc.benchmarks.report;

import java.util.List;
import java.util.Locale;

/** A drawing on white, as small and stable text that suits version control. */
final class Svg {
    /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
    static final List<String> COLOURS =
            List.of("#d55e00", "#56b4e9", "#0072b2", "#009e73", "#e69f00", "#cc79a7");

    static final String GRID = "stroke='#e3e3e3'";

    private final StringBuilder text = new StringBuilder();

    Svg(int width, int height, String title) {
        add(
                "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' width='%d'"
                        + " font-family='sans-serif' font-size='12' fill='#222'>",
                width, height, width);
        add("<title>%s</title>", escaped(title));
        box(0, 0, width, height, "fill='#fff'");
    }

    void box(double x, double y, double width, double height, String style) {
        add("<rect x='%.1f' y='%.1f' width='%.1f' height='%.1f' %s/>", x, y, width, height, style);
    }

    void line(double x1, double y1, double x2, double y2, String style) {
        path(List.of(new double[] {x1, y1}, new double[] {x2, y2}), style);
    }

    void path(List<double[]> points, String style) {
        StringBuilder pairs = new StringBuilder();
        points.forEach(at -> pairs.append(String.format(Locale.ROOT, " %.1f,%.1f", at[0], at[1])));
        add("<polyline points='%s' fill='none' %s/>", pairs.toString().strip(), style);
    }

    void dot(double x, double y, double radius, String style) {
        add("<circle cx='%.1f' cy='%.1f' r='%.1f' %s/>", x, y, radius, style);
    }

    void label(double x, double y, String words, String style) {
        add("<text x='%.1f' y='%.1f' %s>%s</text>", x, y, style, escaped(words));
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private void add(String format, Object... values) {
        text.append(String.format(Locale.ROOT, format, values)).append('\n');
    }

    private static String escaped(String words) {
        return words.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    }

    @Override
    public String toString() {
        return text + "</svg>\n";
    }
}
