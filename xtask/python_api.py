"""Lists what the package in the second folder breaks of the one in the first, and fails if anything."""

import sys

import griffe


def main(old: str, new: str) -> int:
    # From the source and the stubs alone, so that neither version has to be built.
    packages = [
        griffe.load("scrooge_ris", search_paths=[path], allow_inspection=False) for path in (old, new)
    ]
    breaks = [
        found
        for found in griffe.find_breaking_changes(*packages)
        # `__all__` and the version change with every release.
        if not (found.kind is griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE and found.obj.name.startswith("__"))
    ]
    for found in breaks:
        print(found.explain())
    return 1 if breaks else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
