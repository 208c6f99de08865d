// SPDX-License-Identifier: GPL-2.0
enum Color_RED { X }
