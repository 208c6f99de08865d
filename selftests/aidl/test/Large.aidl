// SPDX-License-Identifier: GPL-2.0
package test;

@Backing(type="long")
enum Large { LEAST = 0x8000000000000000, BIG = 1L << 40, BIGGER }
