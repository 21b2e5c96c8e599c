/**
 * What one worker does by itself: hash tables, grouping, and joins of any number of relations. All
 * of it works in the heap budget of its workspace, however large the input.
 */
package io.flinkmpc.local;
