/**
 * What runs inside a measured process: one engine, one trivial query, the timed queries.
 *
 * <p>Such a process has only its own engine on the class path, so these classes use nothing of the
 * other packages but plain values.
 */
package io.flinkmpc.benchmarks.sessions;
