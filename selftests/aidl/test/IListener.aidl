// SPDX-License-Identifier: GPL-2.0
package test;

oneway interface IListener {
    void hear(int number);
}
