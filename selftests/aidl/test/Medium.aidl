// SPDX-License-Identifier: GPL-2.0
package test;

@Backing(type="int")
enum Medium { TOP = 1 << 31, ONE = 1, TWO, BOTH = ONE | TWO }
