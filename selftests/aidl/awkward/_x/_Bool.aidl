// SPDX-License-Identifier: GPL-2.0
package _x; enum _Bool { _, __, _0, __LINE__ }
