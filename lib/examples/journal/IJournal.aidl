// SPDX-License-Identifier: MIT
package example;

/** Its server has one thread and its own event loop. */
@Descriptor(value="example.v2.IJournal")
interface IJournal {
    /** What is written to the result goes into the journal. */
    ParcelFileDescriptor openStream();
}
