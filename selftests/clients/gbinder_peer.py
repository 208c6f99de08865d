# SPDX-License-Identifier: GPL-2.0
"""The same as libbindery_peer.c, through libgbinder. usage: gbinder_peer.py serve|call NAME"""

import os
import sys

import gbinder
from gi.repository import GLib

INTERFACE = "test.IGreeter"
GREET = 1

role, name = sys.argv[1:]
loop = GLib.MainLoop()
manager = gbinder.ServiceManager("/dev/binder", "aidl3", "aidl3")


def on_call(request, code, flags):
    reader = request.init_reader()
    _, number = reader.read_int32()
    text = reader.read_string16()
    os.write(reader.read_fd(), f"libgbinder heard {text}\n".encode())
    reply = greeter.new_reply()
    reply.append_int32(number + 1)
    return reply, 0


def on_death():
    print("it died", flush=True)
    loop.quit()


if role == "serve":
    greeter = manager.new_local_object(INTERFACE, on_call)
    if manager.add_service_sync(name, greeter):
        sys.exit("the manager refused the service")
else:
    remote, _ = manager.get_service_sync(name)
    remote.add_death_handler(on_death)
    client = gbinder.Client(remote, INTERFACE)
    request = client.new_request()
    request.append_int32(41)
    request.append_string16("grüße")
    request.init_writer().append_fd(sys.stdout.fileno())
    reply, status = client.transact_sync_reply(GREET, request)
    if status:
        sys.exit(f"the call failed with {status}")
    print(reply.init_reader().read_int32()[1], flush=True)
loop.run()
