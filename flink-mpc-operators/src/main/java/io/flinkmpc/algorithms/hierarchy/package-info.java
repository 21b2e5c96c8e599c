/**
 * The recursion of Hu and Yi, section 3.2: where each tuple of a hierarchical join goes. It is
 * unrolled into statistics, one layout that every worker derives from them, and one round of data.
 */
package io.flinkmpc.algorithms.hierarchy;
