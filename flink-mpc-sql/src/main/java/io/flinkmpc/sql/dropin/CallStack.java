package io.flinkmpc.sql.dropin;

/** Flink tells neither its optimiser nor a job listener what they are called for. */
final class CallStack {
    private CallStack() {}

    /** Whether this thread is inside a method of this name in Flink's Table API. */
    static boolean has(String method) {
        return StackWalker.getInstance()
                .walk(frames -> frames.anyMatch(frame -> isIn(frame, method)));
    }

    private static boolean isIn(StackWalker.StackFrame frame, String method) {
        return frame.getMethodName().equals(method)
                && frame.getClassName().startsWith("org.apache.flink.table.");
    }
}
