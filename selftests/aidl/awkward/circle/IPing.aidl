// SPDX-License-Identifier: GPL-2.0
package circle; interface IPing { void ping(IPong pong, in Ball ball); }
