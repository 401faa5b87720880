# SPDX-License-Identifier: GPL-2.0
#
# Everything is built under build/. 'make help' lists the targets.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
KERNELS ?= sanitizer default no-ipv6 6.12

MAKEFLAGS += --no-print-directory
export KDIR WERROR V

# The lock lets several makes share one checkout.
userspace = mkdir -p build && flock build/.lock $(MAKE) -f tools/make/userspace.mk \
	$(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

run_tests = tools/test.py --host $(TESTS:%=--only='%')

installer = DESTDIR='$(DESTDIR)' PREFIX='$(PREFIX)' LIBDIR='$(LIBDIR)' tools/packaging/install.sh

guest_modules := $(addprefix module-,default 6.12 sanitizer kunit)

.PHONY: all programs module $(guest_modules) unit-tests bench-programs build-deps FORCE \
	demo lab check test fuzz fuzz-targets lint bench clean help \
	install install-programs install-module install-dkms uninstall deb test-deb test-cross

all: programs module

programs unit-tests bench-programs: build-deps
	+@$(userspace) $@

build/bin/% build/tests/% build/bench/%: build-deps FORCE
	+@$(userspace) $@

module: build-deps
	@tools/make/module.sh host

build/nf_rsvp.ko: module ;

$(guest_modules): module-%: build-deps
	@tools/make/module.sh $*

build-deps:
	@tools/deps.sh build

demo lab:
	@tools/deps.sh build vm
	+@$(MAKE) programs module-default
	@tools/demo/run.sh $@

fuzz-targets:
	@tools/deps.sh build fuzz
	+@$(subst tools/make/userspace.mk,tools/fuzz/fuzz.mk,$(userspace)) $@

fuzz: fuzz-targets
	@PYTHONPATH=selftests:tools PYTHONPYCACHEPREFIX=build/pycache /usr/bin/python3 -m fuzz \
		$(addprefix --seconds=,$(DURATION)) $(TARGETS)

# Built first, so as not to count against the test's time limit.
check test: $(if $(filter fuzz,$(or $(TESTS),fuzz)),fuzz-targets)

check:
	@tools/deps.sh build check
	@$(run_tests)

test:
	@tools/deps.sh build check vm test
	@$(run_tests) $(addprefix --kernel=,$(KERNELS)) $(addprefix --guests=,$(GUESTS)) \
		$(if $(FULL),--full)

lint:
	@tools/lint.sh $(FILES)

bench: programs bench-programs module-default
	@tools/bench/crankback.py
	@tools/bench/run.sh

install: install-programs install-module

install-programs: programs
	@$(installer) programs

install-module: module
	@$(installer) module build/nf_rsvp.ko

install-dkms:
	@$(installer) dkms

uninstall:
	@$(installer) uninstall

deb:
	@tools/deps.sh build deb
	@tools/packaging/deb.sh

test-deb: deb
	@tools/deps.sh test-deb
	@tools/packaging/test-deb.sh

test-cross:
	@tools/deps.sh build cross
	@tools/cross.sh

clean:
	rm -rf build

define help
make               build/nf_rsvp.ko and build/bin/*; KDIR=DIR names the kernel's headers
make demo          signal, trace and break a flow and an LSP, in a guest
make lab           a shell in the demo's network
make check         the tests that need no guest
make test          every test; narrow it with KERNELS="default 6.12 sanitizer" and TESTS=NAME
make test FULL=y   the same, with both families, and the programs' tests, on every kernel
make fuzz          each parser for 10 minutes; takes TARGETS, and DURATION in seconds
make test-deb      install the packages in a clean Debian root, boot it and trace an LSP
make test-cross    build the module for arm64; test the codec on a big-endian processor
make lint          checkpatch, sparse, clang-tidy, shellcheck, flake8 and mypy; takes FILES
make bench         LSPs set up with and without crankback; instructions per message
make module-NAME   the module for a guest kernel: default, 6.12, sanitizer or kunit
make install       the programs under PREFIX and the module under /lib/modules; takes DESTDIR
make uninstall     remove them; install-programs, install-module and install-dkms install a part
make deb           the packages nf-rsvp-dkms and nf-rsvp-tools, in build/deb
make clean         remove build/, but not the cached kernels

V=1 shows each command. WERROR=y makes a warning in the module an error.
endef

help:
	@:$(info $(help))
