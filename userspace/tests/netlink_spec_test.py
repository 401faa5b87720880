#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""nf_rsvp.yaml: valid by the kernel's schema, and in step with nf_rsvp.h and docs/netlink.md."""

import os
import re
import subprocess
from pathlib import Path

import jsonschema
import yaml

from lib import ktap
from lib.module import CHECKOUT

UAPI = Path(CHECKOUT, "kmod/uapi")
HEADER = (UAPI / "nf_rsvp.h").read_text()
SPEC = yaml.safe_load((UAPI / "nf_rsvp.yaml").read_text())
OPERATIONS = SPEC["operations"]["list"]
SETS = {each["name"]: each for each in SPEC["attribute-sets"]}


def c_name(name):
    return name.upper().replace("-", "_")


def numbered(prefix, entries, first, flags=False):
    """YNL's rule: an entry with no value follows the one before it."""
    numbers, value = {}, first
    for entry in entries:
        entry = {"name": entry} if isinstance(entry, str) else entry
        value = entry.get("value", value)
        numbers[c_name(prefix + entry["name"])] = 1 << value if flags else value
        value += 1
    return numbers


def spec_numbers():
    numbers = numbered(SPEC["operations"]["name-prefix"], OPERATIONS, 1)
    numbers["RSVP_FAMILY_VERSION"] = SPEC["version"]
    for each in SPEC["definitions"]:
        if each["type"] == "const":
            numbers[c_name(each["name-prefix"] + each["name"])] = each["value"]
        else:
            numbers |= numbered(each["name-prefix"], each["entries"], each.get("value-start", 0),
                                each["type"] == "flags")
    for each in SETS.values():
        if "subset-of" not in each:
            numbers |= numbered(each["name-prefix"], each["attributes"], 1)
    return numbers


def header_names():
    code = re.sub(r"/\*.*?\*/", "", HEADER, flags=re.S)
    names = [item.split("=")[0].strip() for body in re.findall(r"enum[^{;]*\{(.*?)\}", code, re.S)
             for item in body.split(",")]
    names += re.findall(r"#define (RSVP_\w+)\s+\d", code)
    return {name for name in names
            if name and not name.startswith("__") and f"__{name}" not in names}


@ktap.case
def valid_by_the_kernel_schema():
    cache = os.environ.get("NF_RSVP_CACHE") or Path(
        os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "nf-rsvp")
    schemas = sorted(Path(cache).glob(f"source-*/Documentation/netlink/{SPEC['protocol']}.yaml"))
    if not schemas:
        raise ktap.Skip("no kernel source: 'tools/vm/kernel.sh source' fetches it")
    validator = jsonschema.Draft7Validator(yaml.safe_load(schemas[-1].read_text()))
    ktap.eq([f"{error.json_path}: {error.message}" for error in validator.iter_errors(SPEC)], [])


@ktap.case
def same_names_as_the_header():
    ktap.eq(sorted(header_names() ^ set(spec_numbers())), [], "in one of the two only")
    ktap.eq(re.findall(r'RSVP_FAMILY_NAME\s+"(.*)"', HEADER), [SPEC["name"]])
    ktap.eq(re.findall(r'#define RSVP_GROUP_\w+\s+"(.*)"', HEADER),
            [group["name"] for group in SPEC["mcast-groups"]["list"]])


@ktap.case
def same_numbers_as_the_compiler_finds():
    numbers = spec_numbers()
    source = HEADER + "".join(f'_Static_assert({name} == {value}, "{name} is not {value}");\n'
                              for name, value in numbers.items())
    done = subprocess.run(["cc", "-fsyntax-only", f"-I{UAPI}", "-xc", "-"], input=source,
                          text=True, capture_output=True, check=False)
    ktap.eq(done.returncode, 0, done.stderr)


@ktap.case
def same_types_as_the_header_says():
    """An attribute's comment starts with its type and enum, or goes on from the one before."""
    above = re.findall(r"^\t/\*\n\t \* (.*)\n(?:\t \* .*\n)*\t \*/\n\t(RSVP_A_\w+)", HEADER, re.M)
    comments = {name: text.lower() for text, name in above}
    comments.update(re.findall(r"^\t(RSVP_A_\w+)[^/\n]*/\* (.*?)(?: \*/)?$", HEADER, re.M))
    comment = ""
    for each in SETS.values():
        for attr in each["attributes"] if "subset-of" not in each else []:
            name = c_name(each["name-prefix"] + attr["name"])
            if not comments.get(name, "").startswith(("the same", "and ")):
                comment = comments.get(name, "pad").replace("address", "binary")
                comment = re.sub("^interfaces:", "nest", comment)
            ktap.eq(re.match(r"\w+", comment)[0], attr["type"], name)
            ktap.eq(re.findall(r"enum rsvp_(\w+)", comment),
                    [attr["enum"].replace("-", "_")] if "enum" in attr else [], name)


@ktap.case
def operations_use_every_attribute_and_no_other():
    declared = {(name, attr["name"]) for name, each in SETS.items() for attr in each["attributes"]
                if attr["type"] != "pad"}
    nested = {attr.get("nested-attributes") for each in SETS.values()
              for attr in each["attributes"]}
    used = {pair for pair in declared if pair[0] in nested}
    for op in OPERATIONS:
        parts = [op.get(mode, {}).get(way, {}) for mode in ("do", "dump")
                 for way in ("request", "reply")] + [op.get("event", {})]
        used |= {(op["attribute-set"], name) for part in parts
                 for name in part.get("attributes", [])}
    ktap.eq(sorted(declared ^ used), [])


@ktap.case
def every_name_is_documented():
    page = Path(CHECKOUT, "docs/netlink.md").read_text()
    names = [op["name"] for op in OPERATIONS]
    names += [attr["name"] for each in SETS.values() for attr in each["attributes"]]
    ktap.eq([name for name in names if f"`{name}`" not in page], [])


ktap.main()
