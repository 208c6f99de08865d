// SPDX-License-Identifier: GPL-2.0
package test;

parcelable Envelope {
    ParcelableHolder letter;
    int after;

    @VintfStability
    parcelable Stable {
        ParcelableHolder letter;
    }
}
