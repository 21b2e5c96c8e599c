/**
 * Relations sorted within each key, so that a comparison matches a run of tuples, and sums over
 * such runs.
 */
package io.flinkmpc.local.sorted;
