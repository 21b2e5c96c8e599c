/**
 * The join algorithms of Hu and Yi, each a class that follows its section of the paper. They
 * describe steps, and know nothing of Flink or of bytes.
 */
package io.flinkmpc.algorithms;
