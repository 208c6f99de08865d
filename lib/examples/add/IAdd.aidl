// SPDX-License-Identifier: MIT
package example;
interface IAdd {
    int add(int a, int b);
}
