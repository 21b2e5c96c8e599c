/**
 * SQL's aggregates and users' semirings as annotations of the engine (Hu and Yi, section 6).
 *
 * <p>Each aggregate is one semiring, or two for an average. NULL is the zero of them all, which is
 * exactly SQL's rule: a NULL factor drops its result from a sum, and a sum over nothing is NULL.
 */
package io.flinkmpc.aggregates;
