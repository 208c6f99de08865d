// SPDX-License-Identifier: GPL-2.0
package test;

enum Small { ZERO, LOW = -128, NEXT, HIGH = 0x7f }
