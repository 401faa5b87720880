# SPDX-License-Identifier: GPL-2.0

obj-m := nf_rsvp.o

rsvp-sources := $(wildcard $(addprefix $(src)/kmod/,*.c wire/*.c))

nf_rsvp-y := $(rsvp-sources:$(src)/%.c=%.o)
nf_rsvp-$(RSVP_KUNIT) += $(patsubst $(src)/%.c,%.o,$(wildcard $(src)/kmod/tests/*.c))

ccflags-y := -I$(obj) -I$(src) -D'pr_fmt(fmt)=KBUILD_MODNAME ": " fmt' \
	-DRSVP_VERSION='"$(file < $(src)/VERSION)"'

quiet_cmd_probe = PROBE   $@
      cmd_probe = $(CONFIG_SHELL) $(src)/kmod/compat/probe.sh $(CC) $(NOSTDINC_FLAGS) \
		  $(LINUXINCLUDE) $(KBUILD_CPPFLAGS) $(KBUILD_CFLAGS) \
		  -DKBUILD_MODNAME='"probe"' > $@

$(obj)/rsvp_probed.h: $(src)/kmod/compat/probe.c FORCE
	$(call if_changed,probe)

$(addprefix $(obj)/,$(nf_rsvp-y)): $(obj)/rsvp_probed.h
targets += rsvp_probed.h
