// SPDX-License-Identifier: GPL-2.0
package test;

import test.IListener;

/** Every kind of field that is one. */
parcelable Objects {
    IBinder binder;
    IListener listener;
    ParcelFileDescriptor file;
    IBinder[] binders;
    List<IListener> listeners;
    ParcelFileDescriptor[] files;
    ParcelFileDescriptor[1] fixedFiles;
    FileDescriptor[] bareFiles;

    @nullable IBinder maybeBinder;
    @nullable IListener maybeListener;
    @nullable ParcelFileDescriptor maybeFile;
    @nullable IListener[] maybeListeners;
    @nullable ParcelFileDescriptor[2] maybeFiles;
}
