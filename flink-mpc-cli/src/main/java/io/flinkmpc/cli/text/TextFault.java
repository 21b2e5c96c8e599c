package io.flinkmpc.cli.text;

/** Something wrong with a record, found before its line within the whole file is known. */
final class TextFault extends RuntimeException {
    private static final long serialVersionUID = 1L;

    enum Kind {
        /** The text ends inside quotes: a fault, or a split that was cut in the wrong place. */
        OPEN_QUOTE,
        /** Something stands between a quote and the delimiter. */
        BESIDE_QUOTE,
        ENCODING,
        RAGGED,
        OTHER
    }

    private final Kind kind;

    TextFault(Kind kind, String problem) {
        super(problem, null, false, false);
        this.kind = kind;
    }

    Kind kind() {
        return kind;
    }
}
