// SPDX-License-Identifier: GPL-2.0
enum Color { RED, AIDL_H, complete }
