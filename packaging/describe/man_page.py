"""A man page, from a template with its prose and from the options of --help."""

from help_text import Help, Option


def escaped(text: str) -> str:
    return "\\&" + text.replace("\\", "\\e").replace("-", "\\-")


def paragraph(option: Option) -> str:
    value = f" \\fI{escaped(option.value)}\\fR" if option.value else ""
    lines = [".TP", f"\\fB{escaped(option.flag)}\\fR{value}", escaped(option.summary)]
    if option.choices:
        lines.append(".RS")
        for choice, meaning in option.choices.items():
            lines += [".TP 12", f"\\fB{escaped(choice)}\\fR", escaped(meaning)]
        lines.append(".RE")
    return "\n".join(lines)


def render(name: str, version: str, template: str, described: Help) -> str:
    title = f'.TH {name.upper()} 1 "" "initrc {version}" "User Commands"\n.nh\n.ad l\n'
    parts = {
        "@NAME@": name.replace("-", "\\-"),
        "@OPTIONS@": "\n".join(map(paragraph, described.options)),
        "@SUBCOMMANDS@": "\n".join(escaped(line[2:]) for line in described.subcommand_lines),
    }
    for placeholder, text in parts.items():
        template = template.replace(placeholder, text)
    return title + template
