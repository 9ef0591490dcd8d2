"""Reads what a program's --help says: LLVM's layout, or a hand-written one much like it."""

import re
from dataclasses import dataclass, field
from enum import Enum, auto

OPTION = re.compile(r"  (--?\w[\w-]*)(?:[= ]<(\S+)>| ([A-Z]+))? +(?:- )?(\S.*)")
CHOICE = re.compile(r"    =(\S+) +- +(.*)")
SUBCOMMAND = re.compile(r"  ([a-z_]+)(?:\[([\w|]+)\])?(?: ([a-z]+))?(?: |$)")
NUMBERS = re.compile(r"\b(\d+) to (\d+)\b")


class Paths(Enum):
    """Which names of files a value can be."""
    NONE = auto()
    FOLDERS = auto()
    ALL = auto()


@dataclass
class Option:
    flag: str
    value: str  # Its placeholder, such as DIR. A switch has none.
    summary: str
    choices: dict[str, str] = field(default_factory=dict)  # Each with its meaning.

    def words(self) -> list[str]:
        """The values that it takes, if there is a list of them."""
        if self.value == "N" and (numbers := NUMBERS.search(self.summary)):
            return [str(n) for n in range(int(numbers[1]), int(numbers[2]) + 1)]
        return list(self.choices)

    def paths(self) -> Paths:
        if self.value.startswith("DIR"):
            return Paths.FOLDERS
        return Paths.ALL if re.match(r"FILE|PATH|TRACE|OUT", self.value) else Paths.NONE


@dataclass
class Help:
    options: list[Option] = field(default_factory=list)
    subcommands: dict[str, list[str]] = field(default_factory=dict)  # With the words that follow.
    subcommand_lines: list[str] = field(default_factory=list)


def parse(text: str) -> Help:
    found = Help()
    for line in text.splitlines():
        if option := OPTION.fullmatch(line):
            found.options.append(Option(option[1], option[2] or option[3] or "", option[4]))
        elif choice := CHOICE.fullmatch(line):
            found.options[-1].choices[choice[1]] = choice[2]
        elif subcommand := SUBCOMMAND.match(line):
            for ending in ["", *(subcommand[2].split("|") if subcommand[2] else [])]:
                following = found.subcommands.setdefault(subcommand[1] + ending, [])
                following += [subcommand[3]] if subcommand[3] else []
            found.subcommand_lines.append(line)
        elif found.subcommands and line.startswith("   "):
            found.subcommand_lines.append(line)
        elif line.startswith("  -"):
            raise ValueError(f"this line of --help is not laid out as an option: {line}")
    return found
