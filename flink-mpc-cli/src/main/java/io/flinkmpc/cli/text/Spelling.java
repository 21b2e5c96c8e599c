package io.flinkmpc.cli.text;

import java.io.Serializable;

/**
 * How one column writes its numbers or dates.
 *
 * @param decimalComma whether 1,5 is one and a half
 * @param dayFirst whether 1/2/2024 is in February
 */
record Spelling(boolean decimalComma, boolean dayFirst) implements Serializable {
    private static final long serialVersionUID = 1L;

    static final Spelling PLAIN = new Spelling(false, true);

    /** This spelling, with what the user has said in place of what no value has shown. */
    Spelling told(TextOptions options) {
        return new Spelling(
                options.decimalComma().orElse(decimalComma), options.dayFirst().orElse(dayFirst));
    }
}
