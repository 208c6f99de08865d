// SPDX-License-Identifier: GPL-2.0
package test;

import test.Medium;

parcelable Constants {
    const byte BYTE = 0xffu8;
    const int DECIMAL = 010;
    const int GROUPED = 1_000_000;
    const int BITS = 4294967295u32;
    const int LEAST = -2147483648;
    const long NARROW = 0xffffffff;
    const long WIDE = 0xffffffffL;
    const int PRECEDENCE = 1 + 2 * 3 << 1 | 1 ^ 2 & 3;
    const int TRUNCATED = -7 / 2 * 10 + -7 % 2;
    const int REVERSED = 8 << -2;
    const int LOGIC = (1 < 2) + (2 <= 2) + (3 > 4) + (1 != 1 || 2 >= 2 && !0) + ~-1;
    const int FORWARD = LATER + Medium.BOTH;
    const int LATER = 4;
    const float FLOAT = -1.1f;
    const double DOUBLE = 1e-300;
    const String TEXT = "what??" + "/ */ %s";
}
