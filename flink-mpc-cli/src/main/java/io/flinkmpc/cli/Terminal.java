package io.flinkmpc.cli;

import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;

/** The process's two streams: results on one; notes and a line of progress on the other. */
final class Terminal {
    private static final String ERASE_LINE = "\r\u001B[K";
    private static final int LINE_WIDTH = 79;

    private final OutputStream results;
    private final PrintWriter messages;
    private boolean showsProgress;
    private boolean progressVisible;
    private boolean quiet;
    private boolean mute;

    Terminal(OutputStream results, OutputStream messages, boolean interactive) {
        this.results = results;
        this.messages = new PrintWriter(messages, true, StandardCharsets.UTF_8);
        this.showsProgress = interactive;
    }

    OutputStream results() {
        return results;
    }

    /** Prints a result that is text, whether or not anyone still reads it. */
    void print(String text) {
        new PrintWriter(results, false, StandardCharsets.UTF_8).append(text).flush();
    }

    PrintWriter messages() {
        return messages;
    }

    /** Leaves only errors. */
    synchronized void hush() {
        quiet = true;
        stopProgress();
    }

    /** Leaves nothing. */
    synchronized void mute() {
        mute = true;
    }

    synchronized void note(String text) {
        if (!quiet) {
            error(text);
        }
    }

    /** Prints text that may quote a file, whose control characters must not reach a terminal. */
    synchronized void error(String text) {
        eraseProgress();
        if (!mute) {
            messages.println(text.replaceAll("[\\p{Cc}&&[^\\n\\t]]", "?"));
        }
    }

    synchronized boolean showsProgress() {
        return showsProgress;
    }

    synchronized void progress(String line) {
        if (showsProgress) {
            String plain = line.replaceAll("\\p{Cc}", " ");
            messages.print(ERASE_LINE + plain.substring(0, Math.min(plain.length(), LINE_WIDTH)));
            messages.flush();
            progressVisible = true;
        }
    }

    synchronized void eraseProgress() {
        if (progressVisible) {
            messages.print(ERASE_LINE);
            messages.flush();
            progressVisible = false;
        }
    }

    synchronized void stopProgress() {
        eraseProgress();
        showsProgress = false;
    }
}
