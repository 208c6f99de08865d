# SPDX-License-Identifier: MIT

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
# Above udev/, systemd/ and modprobe.d/, which never follow LIBDIR.
SYSTEMDIR ?= $(PREFIX)/lib
# DKMS does not look in /usr/local.
DKMSDIR ?= $(if $(filter /usr/local /usr/local/,$(PREFIX)),/usr,$(PREFIX))/src

installer = env $(foreach name,DESTDIR PREFIX LIBDIR SYSTEMDIR DKMSDIR BUILD VERSION SONAME, \
	$(name)='$($(name))') packaging/install.sh

.PHONY: install uninstall deb version
install: all ## Install under DESTDIR, PREFIX and LIBDIR; enables and loads nothing
	$(installer) install

uninstall: ## Remove what "make install" put there, given the same variables
	$(installer) uninstall

version: ## Print the version, which "dkms install" and "dkms remove" ask for
	echo $(VERSION)

deb: ## Build the Debian packages in build/deb, and check them with lintian
	scripts/setup.sh deb
	packaging/deb.sh $(VERSION) $(BUILD)/deb
