# SPDX-License-Identifier: GPL-2.0
"""Runs the first step of Waydroid's container service, which sets the drivers up."""

import argparse
import sys

sys.path.insert(0, "/usr/lib/waydroid")
import tools

arguments = argparse.Namespace(action="test", details_to_stdout=True, quiet=False, verbose=False)
tools.prep_args(arguments)
tools.tools_logging.init(arguments)
tools.actions.container_manager.prepare_drivers_once(arguments)
