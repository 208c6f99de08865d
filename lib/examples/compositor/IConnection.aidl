// SPDX-License-Identifier: MIT
package example;

/** An object for each client, which lives exactly as long as that client holds it. */
@Descriptor(value="example.v2.IConnection")
interface IConnection {
    /** Returns its id. */
    int createSurface();
}
