// SPDX-License-Identifier: GPL-2.0
package test;

parcelable Pair<A, B> {
    int label;
}
