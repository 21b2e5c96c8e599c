package io.flinkmpc.sql.totals;

import org.apache.flink.annotation.Internal;

/** What is kept of the values of one aggregate call, besides their count. */
@Internal
public enum Total {
    COUNT("", "", "count(%1$s, count%1$s)"),
    /** The sum wraps; with the sum of the upper halves, the true one can be told. */
    INTEGER_SUM(
            "long sum%1$s = 0; long upper%1$s = 0;",
            "sum%1$s += %2$s; upper%1$s += ((long) %2$s) >> 32;",
            "addIntegers(%1$s, count%1$s, sum%1$s, upper%1$s)"),
    DOUBLE_SUM("double sum%1$s = 0;", "sum%1$s += %2$s;", "addDoubles(%1$s, count%1$s, sum%1$s)"),
    MIN(
            "long least%1$s = Long.MAX_VALUE;",
            "least%1$s = Math.min(least%1$s, (long) %2$s);", "min(%1$s, count%1$s, least%1$s)"),
    MAX(
            "long most%1$s = Long.MIN_VALUE;",
            "most%1$s = Math.max(most%1$s, (long) %2$s);", "max(%1$s, count%1$s, most%1$s)");

    private final String declare;
    private final String take;
    private final String report;

    Total(String declare, String take, String report) {
        this.declare = declare;
        this.take = take;
        this.report = report;
    }

    /** Java for the variables that hold a total during a loop. */
    public String declare(int total) {
        return ("int count%1$s = 0; " + declare).formatted(total);
    }

    /** Java that adds a value to those variables. */
    public String take(int total, String value) {
        return ("count%1$s++; " + take).formatted(total, "(" + value + ")");
    }

    /** Java that adds the variables to {@link Totals} after the loop. */
    public String report(int total) {
        return ("totals." + report + ";").formatted(total);
    }
}
