// SPDX-License-Identifier: GPL-2.0
package a.b_c; parcelable Same { int x; }
