"""Fails if anything that a release documented is gone from the library, or has changed.

    python .ci/release/check_api.py LISTING...         # compare
    python .ci/release/check_api.py LISTING --write    # list a new release

A listing holds one fact a line, and every fact must still be true. Items are known by their public
paths, so they may move between files and crates. An exhaustive struct or enum may gain no member,
and a trait no required one.
"""

import argparse
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from library import Key, Library
from signatures import Json, Signatures, variant

# The compiler implements these by itself, and no caller relies on them.
UNPROMISED = {"Freeze", "RefUnwindSafe", "StructuralPartialEq", "Unpin", "UnsafeUnpin", "UnwindSafe"}
IMPLEMENTS = " implements "


class Facts:
    """What is true of the items of one crate."""

    def __init__(self, library: Library, names: dict[Key, str], crate: str) -> None:
        self.library, self.names, self.crate = library, names, crate
        self.text = Signatures(self.name_of)

    def name_of(self, path: Json) -> str:
        key = self.library.resolve(self.crate, path["id"])
        if key is not None and key in self.names:
            return self.names[key]
        entry = self.library.crates[self.crate]["paths"].get(str(path["id"]))
        return str(entry["path"][-1] if entry else path["path"].split("::")[-1])

    def of(self, path: str, item: Json) -> Iterator[str]:
        tag, inner = variant(item["inner"])
        generics = ""
        if tag in ("function", "struct", "enum", "trait", "type_alias"):
            generics = self.text.generics(inner["generics"])
        match tag:
            case "function":
                yield f"{path} fn{generics}{self.text.signature(inner['sig'])}"
                if inner["header"]["is_const"]:
                    yield f"{path} is const"
            case "struct_field":
                yield f"{path} field: {self.text.type(inner)}"
            case "constant" | "assoc_const" | "static" | "type_alias":
                yield f"{path} {tag}{generics}: {self.text.type(inner['type'])}"
            case "struct" | "variant":
                yield f"{path} {tag}{generics}"
                yield from self.fields(path, item, inner["kind"])
            case "enum":
                yield f"{path} enum{generics}"
                yield from self.members(path, item, inner["variants"], inner["has_stripped_variants"])
            case "trait":
                yield from self.trait(path, generics, inner)
            case _:
                yield f"{path} {tag}"
        if tag in ("struct", "enum"):
            for block in self.library.items(self.crate, inner["impls"]):
                yield from self.implementation(path, block["inner"]["impl"])

    def fields(self, path: str, item: Json, kind: Json) -> Iterator[str]:
        shape, inner = variant(kind)
        if isinstance(inner, dict):
            yield from self.members(path, item, inner["fields"], inner["has_stripped_fields"])
        else:
            ids = inner if shape == "tuple" else []
            yield from self.members(path, item, ids, None in ids)

    def members(self, path: str, item: Json, ids: list[int | None], private: bool) -> Iterator[str]:
        members = self.library.items(self.crate, ids)
        if not private and "non_exhaustive" not in item["attrs"]:
            yield f"{path} has only {{{', '.join(sorted(each['name'] for each in members))}}}"
        for member in members:
            yield from self.of(f"{path}::{member['name']}", member)

    def trait(self, path: str, generics: str, inner: Json) -> Iterator[str]:
        required = []
        for member in self.library.items(self.crate, inner["items"]):
            yield from self.of(f"{path}::{member['name']}", member)
            if not member["inner"].get("function", {}).get("has_body"):
                required.append(member["name"])
        needs = [*filter(None, [self.text.bounds(inner["bounds"])]), *sorted(required)]
        yield f"{path} trait{generics} requires {{{', '.join(needs)}}}"
        if inner["is_dyn_compatible"]:
            yield f"{path} is dyn compatible"

    def implementation(self, path: str, block: Json) -> Iterator[str]:
        if block["trait"] is None:
            for member in self.library.items(self.crate, block["items"]):
                yield from self.of(f"{path}::{member['name']}", member)
        elif not block["blanket_impl"] and not block["is_negative"]:
            trait = self.text.path(block["trait"])
            # Rustdoc also files `impl From<This> for Other` here.
            owner = self.text.type(block["for"])
            if trait not in UNPROMISED:
                yield (path if owner.split("<")[0] == path else owner) + IMPLEMENTS + trait


def facts(library: Library, released: set[str] | None) -> set[str]:
    # An item with several paths goes by the shortest that the release had.
    exports = sorted(library.exports(), key=lambda export: (len(export[0]), export[0]))
    exports = [export for export in exports if released is None or export[0] in released]
    names = {key: path for path, key in reversed(exports) if key}
    found: set[str] = set()
    for path, key in exports:
        if key is None:
            found.add(f"{path} is exported")
        elif names[key] != path:
            found.add(f"{path} is {names[key]}")
        else:
            found.update(Facts(library, names, key[0]).of(path, library.item(key)))
    return found


def write(listing: Path, found: set[str]) -> None:
    lines = [fact for fact in found if IMPLEMENTS not in fact]
    traits: dict[str, list[str]] = {}
    for owner, trait in sorted(fact.split(IMPLEMENTS) for fact in found if IMPLEMENTS in fact):
        traits.setdefault(owner, []).append(trait)
    lines += [owner + IMPLEMENTS + " | ".join(each) for owner, each in traits.items()]
    listing.write_text("\n".join(sorted(lines)) + "\n")


def read(listing: Path) -> Iterator[str]:
    for line in listing.read_text().splitlines():
        owner, implements, traits = line.partition(IMPLEMENTS)
        yield from (owner + implements + trait for trait in traits.split(" | "))


def document() -> Path:
    environment = os.environ | {
        "RUSTDOC": str(Path(__file__).resolve().with_name("rustdoc")),
        "RUSTDOCFLAGS": "-Z unstable-options --output-format json",
    }
    command = ["cargo", "doc", "--quiet", "--locked", "--workspace", "--no-deps", "--lib"]
    subprocess.run(command, env=environment, check=True)
    return Path(os.environ.get("CARGO_TARGET_DIR", "target")) / "doc"


def holds(library: Library, listing: Path) -> bool:
    promised = set(read(listing))
    today = facts(library, {fact.split()[0] for fact in promised})
    broken = sorted(promised - today)
    for fact in broken:
        print(f"no longer true: {fact}")
        for other in sorted(today - promised):
            if other.split()[0] == fact.split()[0]:
                print(f"         today: {other}")
    print(f"{listing}: {len(promised) - len(broken)} of {len(promised)} facts hold.")
    return not broken


def main() -> int:
    parser = argparse.ArgumentParser(description="Compares the public API with a release's.")
    parser.add_argument("listings", type=Path, nargs="+")
    parser.add_argument("--write", action="store_true", help="write the listing instead")
    parser.add_argument("--json", type=Path, help="a folder of rustdoc's JSON, if it is already made")
    arguments = parser.parse_args()
    if arguments.write and len(arguments.listings) > 1:
        parser.error("--write takes one listing")
    library = Library(arguments.json or document())
    if arguments.write:
        write(arguments.listings[0], facts(library, None))
        return 0
    verdicts = [holds(library, listing) for listing in arguments.listings]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
