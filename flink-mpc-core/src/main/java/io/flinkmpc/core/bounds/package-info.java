/**
 * The bounds of Hu and Yi on load and output size, with every hidden constant taken as 1 and
 * logarithms to base 2.
 */
package io.flinkmpc.core.bounds;
