// SPDX-License-Identifier: GPL-2.0
package bnd; parcelable parcel { int free; }
