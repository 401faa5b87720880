# SPDX-License-Identifier: GPL-2.0
#
# The libFuzzer targets, one for each *_fuzz.c. One set of objects serves every
# target, and carries the sanitizers and the line counters together.

include tools/make/userspace.mk

CLANG ?= clang

fuzz_flags := $(cppflags) $(filter-out $(CFLAGS),$(cflags)) -O1 -gline-tables-only $(sanitize) \
	-fsanitize=fuzzer-no-link -fno-sanitize-coverage=stack-depth \
	-fprofile-instr-generate -fcoverage-mapping
fuzzed = $(patsubst %.c,build/obj-fuzz/%.o,$1)
targets := $(patsubst tools/fuzz/%_fuzz.c,build/fuzz/bin/%,$(wildcard tools/fuzz/*_fuzz.c))

$(call remember,build/.fuzz-flags,$(CLANG) $(fuzz_flags))
# Make has listed build/ before a first run puts this there.
build/.fuzz-flags: ;

.PHONY: fuzz-targets
fuzz-targets: $(targets)
	@:

build/obj-fuzz/%.o: %.c build/.fuzz-flags
	$(call step,CC) $(CLANG) $(fuzz_flags) -MMD -MP -c -o $@ $<

# The helpers' branches must not guide the search. A target's do, for the codec's inline functions.
helpers := $(call fuzzed,tools/fuzz/fuzz.c tools/fuzz/mutate.c)
$(helpers): fuzz_flags += -fno-sanitize=fuzzer-no-link

# mutate.o is linked, and so takes over from libFuzzer's mutator, only where a target uses it.
build/obj-fuzz/all.a: $(call fuzzed,$(testable)) $(helpers) build/.sources
	$(call step,AR) rm -f $@ && $(AR) qcs $@ $(filter %.o,$^)

build/fuzz/bin/config: ldflags += -Wl,--wrap=rsvp_key_secret_read

$(targets): build/fuzz/bin/%: build/obj-fuzz/tools/fuzz/%_fuzz.o build/obj-fuzz/all.a
	$(call step,LD) $(CLANG) $(sanitize) -fsanitize=fuzzer -fprofile-instr-generate $(ldflags) \
		-o $@ $^ $(libs)
