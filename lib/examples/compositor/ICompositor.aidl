// SPDX-License-Identifier: MIT
package example;

import example.IConnection;

interface ICompositor {
    IConnection createConnection();
}
