// SPDX-License-Identifier: GPL-2.0
package circle; parcelable Ball { @nullable IPing server; }
