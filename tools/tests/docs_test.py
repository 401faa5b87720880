#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The manual points only at what exists: its links, and the tests that conformance.md names."""

import re
from pathlib import Path

from lib import ktap
from testrun import catalog

README = catalog.TOP / "README.md"
PAGES = sorted(catalog.TOP.glob("docs/*.md"))


def prose(page: Path) -> str:
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text())


def anchors(page: Path) -> set[str]:
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"(?m)^#+ (.*)", prose(page))}


def links(page: Path) -> list[tuple[Path, str]]:
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def cases(test: catalog.Test) -> list[str]:
    """Functions that cmocka's table lists, that are decorated, or that a loop is given."""
    source = test.source.read_text()
    if test.source.suffix == ".c":
        return re.findall(r"(?m)^\t\t\w+\((\w+)\),$", source)
    looped = " ".join(re.findall(r"(?ms)^for .*?ktap\.add", source))
    return [name for decorator, name in re.findall(r"(?m)^(@ktap\.\w+\n)?def (\w+)", source)
            if decorator or re.search(rf"\b{name}\b", looped)]


def test_cells() -> list[str]:
    """The last column of conformance.md's tables."""
    cells = re.findall(r"(?m)^\| .* \| (.*) \|$", prose(catalog.TOP / "docs/conformance.md"))
    return [cell for cell in cells if cell not in ("test", "None")]


@ktap.case
def links_lead_somewhere() -> None:
    ktap.eq([f"{page.name}: {target.name}#{anchor}" for page in (README, *PAGES)
             for target, anchor in links(page)
             if not target.exists() or (anchor and anchor not in anchors(target))], [])


@ktap.case
def readme_links_every_page() -> None:
    ktap.eq(set(PAGES) - {target for target, _ in links(README)}, set())


@ktap.case
def conformance_names_real_tests() -> None:
    selection = catalog.select(True, ["default", "no-ipv6", "6.12", "sanitizer"], [])
    known = {test.name: ["", *cases(test)]
             for tests in (selection.host, *selection.guest.values()) for test in tests}
    ktap.check(test_cells(), "no table was found")
    missing = []
    for cell in test_cells():
        program = ""
        for name in cell.split(", "):
            named, _, case = name.strip("`").partition(":")
            program = named or program
            if case not in known.get(program, []):
                missing.append(f"{program}:{case}")
    ktap.eq(missing, [])


ktap.main()
