package io.flinkmpc.planner;

import io.flinkmpc.core.query.Role;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.PlanBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.flink.annotation.Internal;

/** What {@code auto} knows, measures and chooses, for the report and for an explanation. */
@Internal
public final class Rationale {
    private final PlanBuilder plan;
    private final String known;
    private final List<String> candidates = new ArrayList<>();
    private final List<String> branches = new ArrayList<>();
    private String remark = "";
    private boolean storesAJoin;
    private boolean measures;

    Rationale(PlanBuilder plan, List<Estimate> estimates) {
        this.plan = plan;
        String facts =
                estimates.stream()
                        .map(Estimate::describe)
                        .filter(text -> !text.isEmpty())
                        .distinct()
                        .collect(Collectors.joining("; "));
        this.known = facts.isEmpty() ? "nothing" : facts;
    }

    /** Notes a choice that is made before the job, unless a gate makes another. */
    void settle(Method method, String choice) {
        settle(method.label(), choice);
    }

    void settle(String algorithm, String choice) {
        plan.note(Facts.ALGORITHM, algorithm);
        plan.note(Facts.REASON, choice);
        candidates.add(choice);
    }

    /** Notes a branch of the query. */
    void mention(Role role, String relation) {
        String kind =
                switch (role) {
                    case INNER -> "an inner join";
                    case OPTIONAL -> "an optional join";
                    case FULL -> "a full join";
                    case NOT -> "an anti join";
                    case EXISTS -> "a semi-join";
                };
        branches.add(kind + " to " + relation);
    }

    /** Notes a part of the query that is joined by itself. */
    void mention(String part) {
        branches.add(part);
    }

    /** The branches in words; empty if there are none. */
    public String branches() {
        return String.join(", ", branches);
    }

    /** Says how a limit is used, in place of what was said before. */
    void remark(String text) {
        remark = "; " + text;
    }

    /** Notes that a part of the query is joined whole before the rest, whatever the limit. */
    void noteStoredJoin() {
        storesAJoin = true;
    }

    /** Notes what a gate chooses among. */
    void leave(String choices) {
        measures = true;
        candidates.add(0, choices);
    }

    /** What is known before the job. */
    public String known() {
        return known;
    }

    /** What the job measures in order to choose. */
    public String measured() {
        return measures ? "the size of each relation, and samples of its keys" : "nothing";
    }

    /** The plan, or the candidates. */
    public String chosen() {
        return (measures ? "in the job, among " : "")
                + candidates.stream()
                        .distinct()
                        .collect(Collectors.joining(measures ? ", or " : ", then "))
                + (branches.isEmpty() ? "" : "; with " + branches())
                + remark
                + (storesAJoin && !remark.isEmpty() ? ", but an earlier join is stored whole" : "");
    }
}
