"""Completion for bash and for zsh."""

import re
from shlex import quote

from help_text import Help, Option, Paths

BASH = """\
# bash completion for {name}, made from its --help.

{function}() {{
  local word=$2 before=$3 offered='' paths=''
  # Bash makes a word of the = in --flag=value.
  if [[ $before == = ]]; then before=${{COMP_WORDS[COMP_CWORD - 2]}}; fi
  case $before in
{values}
    *) if [[ $word == -* ]]; then offered={flags}; else {operand}; fi ;;
  esac
  if [[ -n $paths ]]; then compopt -o "$paths"; fi
  mapfile -t COMPREPLY < <(compgen -W "$offered" -- "$word")
}}
complete -F {function} {name}
"""

ZSH = """\
#compdef {name}
# zsh completion for {name}, made from its --help.

_arguments \\
  {specifications}
"""


def bash_offer(words: list[str], paths: Paths = Paths.NONE) -> str:
    if words:
        return f"offered={quote(' '.join(words))}"
    return {Paths.NONE: ":", Paths.FOLDERS: "paths=dirnames", Paths.ALL: "paths=default"}[paths]


def bash(name: str, described: Help) -> str:
    offers = {o.flag: bash_offer(o.words(), o.paths()) for o in described.options if o.value}
    for subcommand, following in described.subcommands.items():
        offers[subcommand] = bash_offer(following, Paths.ALL)
    operand = bash_offer([], Paths.ALL)
    if described.subcommands:
        first = bash_offer(list(described.subcommands))
        operand = f"if ((COMP_CWORD == 1)); then {first}; else {operand}; fi"
    return BASH.format(
        name=name, function="_" + name.replace("-", "_"), operand=operand,
        values="\n".join(f"    {word}) {offer} ;;" for word, offer in offers.items()),
        flags=quote(" ".join(option.flag for option in described.options)))


def zsh_escaped(text: str) -> str:
    return re.sub(r"[][:\\]", r"\\\g<0>", text)


def zsh_option(option: Option) -> str:
    summary = f"[{zsh_escaped(option.summary)}]"
    if not option.value:
        return option.flag + summary
    action = {Paths.NONE: " ", Paths.FOLDERS: "_files -/", Paths.ALL: "_files"}[option.paths()]
    if words := option.words():
        action = f"({' '.join(words)})"
    # --help does not say which can be repeated, so each stays on offer.
    joiner = "=" if option.flag.startswith("--") else ""
    return f"*{option.flag}{joiner}{summary}:{zsh_escaped(option.value)}:{action}"


def zsh(name: str, described: Help) -> str:
    specifications = [zsh_option(option) for option in described.options]
    if described.subcommands:
        cases = "".join(f"({subcommand}) compadd {' '.join(following)};; "
                        for subcommand, following in described.subcommands.items() if following)
        specifications += [f"1:program:({' '.join(described.subcommands)})",
                           f"2:argument:{{case $line[1] in {cases}(*) _files;; esac}}"]
    specifications.append("*:file:_files")
    return ZSH.format(name=name, specifications=" \\\n  ".join(map(quote, specifications)))
