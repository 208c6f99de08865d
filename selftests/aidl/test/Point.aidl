// SPDX-License-Identifier: GPL-2.0
package test;

@FixedSize
parcelable Point {
    int x;
    long y = -1;
}
