// SPDX-License-Identifier: GPL-2.0
package a_b.c; parcelable Same { int x; }
