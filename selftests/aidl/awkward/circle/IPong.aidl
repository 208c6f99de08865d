// SPDX-License-Identifier: GPL-2.0
package circle; interface IPong { IPing pong(out Ball[] balls); }
