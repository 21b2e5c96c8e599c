/** Hash tables over keys, and the partitioning that makes them fit the heap budget. */
package io.flinkmpc.local.hash;
