// SPDX-License-Identifier: GPL-2.0
parcelable timespec { long tv_sec; }
