/**
 * What one worker does by itself, within the heap budget of its workspace, however large the input.
 * This package describes a local join: its relations, columns and conditions. The packages inside
 * it run one.
 */
package io.flinkmpc.local;
