// SPDX-License-Identifier: MIT
package example;
@Descriptor(value="example.v2.IAdd") interface IAdd {
    int add(int a, int b);
}
