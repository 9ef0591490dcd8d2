"""Writes a program's man page and shell completions from what the program says of itself."""

import argparse
import subprocess
from pathlib import Path

import completion
import help_text
import man_page


def ask(command: list[str], flag: str) -> str:
    return subprocess.check_output([*command, flag], encoding="utf-8")


def rules(command: list[str]) -> dict[str, str]:
    rows = (line.split(maxsplit=2) for line in ask(command, "--list-rules").splitlines())
    return {name: summary for name, _severity, summary in rows}


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for flag in "--name", "--version":
        parser.add_argument(flag, required=True)
    for flag in "--template", "--man", "--bash", "--zsh":
        parser.add_argument(flag, required=True, type=Path)
    parser.add_argument("command", nargs="+")
    given = parser.parse_args()

    described = help_text.parse(ask(given.command, "--help"))
    for option in described.options:
        if option.value == "RULE":
            option.choices = rules(given.command)

    template = given.template.read_text(encoding="utf-8")
    write(given.man, man_page.render(given.name, given.version, template, described))
    write(given.bash, completion.bash(given.name, described))
    write(given.zsh, completion.zsh(given.name, described))


if __name__ == "__main__":
    main()
