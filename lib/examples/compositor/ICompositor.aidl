// SPDX-License-Identifier: MIT
package example;

import example.IConnection;

@Descriptor(value="example.v2.ICompositor")
interface ICompositor {
    IConnection createConnection();
}
