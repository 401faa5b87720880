# SPDX-License-Identifier: GPL-2.0
#
# The library, the programs, the benchmark's programs and the host unit tests.
# Sources are found by wildcard. The top Makefile runs this under a lock.

MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:
.SECONDARY:
.SECONDEXPANSION:

CFLAGS ?= -O2 -g

cppflags := -Ikmod -Iuserspace -D_GNU_SOURCE -DRSVP_VERSION='"$(file <VERSION)"' $(CPPFLAGS)
cflags := -std=gnu11 -Wall -Wextra -Werror -Wformat-security -Wstrict-prototypes \
	-Wmissing-prototypes -fno-strict-aliasing -fPIE $(CFLAGS)
# _FORTIFY_SOURCE needs the optimiser, and hides accesses from ASan.
harden := -fstack-protector-strong -fstack-clash-protection \
	$(if $(filter-out -O0,$(filter -O%,$(CFLAGS))),-U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2)
sanitize := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
ldflags := -pie -Wl,-z,relro,-z,now,--as-needed $(LDFLAGS)
libs := -lmnl -ljansson -lpcap -levent -linih -lnettle -lm $(LDLIBS)

# The directory under userspace/ that each program is made from.
dir.rsvpctl := rsvpctl
dir.rsvptrace := rsvptrace
dir.rsvp-agent := agent
dir.rserpool-msg := rserpool

sources = $(wildcard userspace/$(dir.$1)/*.c)
objects = $(patsubst %.c,build/obj/%.o,$1)
sanitized = $(patsubst %.c,build/obj-asan/%.o,$1)

programs := $(foreach p,rsvpctl rsvptrace rsvp-agent rserpool-msg,$(if $(call sources,$p),$p))
library := $(wildcard kmod/wire/*.c userspace/lib/*.c)
testable := $(library) $(filter-out %/main.c,$(foreach p,$(programs),$(call sources,$p)))
unit_tests := $(patsubst userspace/tests/%.c,build/tests/%,$(wildcard userspace/tests/*_test.c))
benchmarks := $(patsubst tools/bench/%.c,build/bench/%,$(wildcard tools/bench/*.c))

# $(call step,LABEL) starts a recipe line that makes $@.
step = @mkdir -p $(@D); $(if $(filter 1,$(V)),set -x,printf '  %-7s %s\n' $1 $@);

# $(call remember,FILE,TEXT) rewrites FILE only if TEXT has changed, so that new
# flags or a removed source rebuild what depends on them.
differs = $(subst $1,,$2)$(subst $2,,$1)
remember = $(if $(call differs,$(strip $(file <$1)),$(strip $2)),$(file >$1,$2))
$(call remember,build/.flags,$(CC) $(cppflags) $(cflags) $(harden) $(sanitize) $(ldflags) $(libs))
$(call remember,build/.sources,$(testable))

.PHONY: programs unit-tests bench-programs print-flags

programs: $(programs:%=build/bin/%) build/librserpool.a build/rserpool.pc
	@:

unit-tests: $(unit_tests)
	@:

bench-programs: $(benchmarks)
	@:

print-flags:
	@:$(info $(subst ',,$(cppflags)) $(cflags))

build/obj/%.o: %.c build/.flags
	$(call step,CC) $(CC) $(cppflags) $(cflags) $(harden) -MMD -MP -c -o $@ $<

build/obj-asan/%.o: %.c build/.flags
	$(call step,CC) $(CC) $(cppflags) $(cflags) $(sanitize) -MMD -MP -c -o $@ $<

build/librsvp.a: $(call objects,$(library))
build/obj-asan/testable.a: $(call sanitized,$(testable))

# This one is installed, and may be linked into another's shared library.
rserpool := $(call objects,$(wildcard userspace/rserpool/codec_*.c))
$(rserpool): cflags += -fPIC
build/librserpool.a: $(rserpool)

build/rserpool.pc: userspace/rserpool/rserpool.pc.in VERSION
	$(call step,GEN) sed 's/@VERSION@/$(file <VERSION)/' $< >$@

# 'q' keeps members that have the same name in different directories.
build/librsvp.a build/librserpool.a build/obj-asan/testable.a: build/.sources
	$(call step,AR) rm -f $@ && $(AR) qcs $@ $(filter %.o,$^)

$(programs:%=build/bin/%): build/bin/%: $$(call objects,$$(call sources,$$*)) build/librsvp.a
	$(call step,LD) $(CC) $(cflags) $(ldflags) -o $@ $^ $(libs)

$(benchmarks): build/bench/%: build/obj/tools/bench/%.o build/librsvp.a
	$(call step,LD) $(CC) $(cflags) $(ldflags) -o $@ $^ $(libs)

$(unit_tests): build/tests/%: build/obj-asan/userspace/tests/%.o build/obj-asan/testable.a
	$(call step,LD) $(CC) $(cflags) $(sanitize) $(ldflags) -o $@ $^ -lcmocka $(libs)

-include $(wildcard build/obj*/*/*/*.d)
