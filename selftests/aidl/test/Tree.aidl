// SPDX-License-Identifier: GPL-2.0
package test;

parcelable Tree {
    int value;
    @nullable(heap=true) Tree next;
    Tree[] children;
}
