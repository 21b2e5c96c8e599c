/** The hard instances of Hu and Yi, and Zipf data: seeded, and generated in parts of any size. */
package io.flinkmpc.core.instances;
