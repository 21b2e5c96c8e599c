package io.flinkmpc.cli.output;

import io.flinkmpc.cli.input.DataFile;
import java.io.IOException;

/** A commit that the job could not finish, with what it has left for the user to find. */
public final class CommitFailure extends IOException {
    private static final long serialVersionUID = 1L;

    private final String reason;
    private final boolean whole;

    private CommitFailure(String reason, String outcome, boolean whole, Throwable cause) {
        super(reason + ". " + outcome, cause);
        this.reason = reason;
        this.whole = whole;
    }

    /** As the job sees it, before anyone has cleaned up. */
    static CommitFailure inJob(Staging staging, IOException cause) {
        String reason =
                "Cannot commit " + DataFile.display(staging.target()) + ": " + cause.getMessage();
        return new CommitFailure(reason, staging.whereabouts(), false, cause);
    }

    /** The same failure, once the command has dealt with what it left. */
    CommitFailure endingIn(String outcome, boolean isWhole) {
        return new CommitFailure(reason, outcome, isWhole, this);
    }

    /** Whether the new output is in place after all. */
    public boolean isWhole() {
        return whole;
    }
}
