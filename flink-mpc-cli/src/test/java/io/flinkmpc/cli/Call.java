package io.flinkmpc.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** One call of the command, in this process. */
record Call(int status, String out, String err) {
    static {
        SharedRpcSystem.enable();
    }

    static Call of(Object... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        String[] words = Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new);
        int status = new Main(new Terminal(out, err, false)).execute(words);
        return new Call(
                status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    }

    Call succeeded() {
        assertThat(status).as(err).isZero();
        return this;
    }

    /** The lines below the header. */
    List<String> rows() {
        return succeeded().out.lines().skip(1).toList();
    }

    void assertFailed(int expected, String... parts) {
        assertThat(err).contains(parts).doesNotContain("\tat ");
        assertThat(status).as(err).isEqualTo(expected);
        assertThat(out).isEmpty();
    }
}
