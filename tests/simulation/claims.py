"""Holds the answers of --why to the trace and to the text of the scripts."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from boots import Boot, Event, json_lines, simulate

STARTS = {"start", "restart", "exec_start", "enable"}
CLASS_STARTS = {"class_start", "class_restart"}
# A reason of these kinds says nothing until others account for it.
OPEN_CLAIMS = {"not-started", "not-run", "not-raised", "not-set", "not-loaded", "was-false"}


@dataclass
class Section:
    at: str
    words: list[str]
    body: dict[str, list[str]] = field(default_factory=dict)

    def options(self, keyword: str) -> list[list[str]]:
        return [words[1:] for words in self.body.values() if words[0] == keyword]

    def classes(self) -> list[str]:
        return (self.options("class") or [["default"]])[-1]


def read_sections(root: Path) -> dict[str, Section]:
    """Enough of the language for real scripts, by the device's path and line."""
    sections: list[Section] = []
    for file in sorted(root.rglob("*.rc")):
        if file.is_symlink() or not file.is_file():
            continue
        sections.append(Section("", [""]))
        for number, line in enumerate(file.read_text(errors="replace").split("\n"), 1):
            words = re.sub(r"(^|\s)#.*", "", line).replace('"', "").split()
            at = f"/{file.relative_to(root)}:{number}"
            if words and words[0] in ("on", "service", "import"):
                sections.append(Section(at, words))
            elif words:
                sections[-1].body[at] = words
    return {section.at: section for section in sections if len(section.words) > 1}


class Referee:
    def __init__(self, boot: Boot, sections: dict[str, Section]) -> None:
        self.boot = boot
        self.sections = sections
        self.by_id = {event["id"]: event for event in boot.trace}
        self.loaded = {event["path"] for event in boot.events("load")}
        self.standing = {each["service"]: str(each["at"]) for each in boot.events("define")}
        self.ran = {event["at"] for event in boot.trace
                    if event["event"] in ("command", "skipped", "action")}
        self.sets: dict[str, list[Event]] = {}
        for event in boot.events("property"):
            self.sets.setdefault(event["name"], []).append(event)
        self.commands = [words[1:] if words[0] == "onrestart" else words
                         for section in sections.values() for words in section.body.values()]

    def check_answer(self, service: str, reasons: list[Event]) -> None:
        first = reasons[0]
        starts = self.boot.events("spawn", service=service)
        if starts:
            assert first["event"] == starts[0]["id"] and first["at"] == self.standing[service]
            self.check_chain([first, *first["because"]])
        else:
            assert (first["claim"], first["name"]) == ("not-started", service)
            self.check_starters(service, first["because"])
        for reason in reasons:
            self.check(reason)

    def check_chain(self, links: list[Event]) -> None:
        events = [self.by_id[link["event"]] for link in links]
        for event, cause in zip(events, events[1:]):
            if "cause" in event:
                assert event["cause"] == cause["id"], event
            else:
                assert f"property:{cause['name']}=" in event["triggers"], event
        assert "cause" not in events[-1]

    def check_starters(self, service: str, reasons: list[Event]) -> None:
        """A command that did run, and names the service or its class, must have an excuse."""
        for reason in reasons:
            event = self.by_id[reason["event"]] if reason["claim"] == "happened" else {}
            if event.get("event") == "command" and "error" not in event:
                names = [service, *self.sections[self.standing[service]].classes()]
                assert event["words"][-1] not in names or reason["because"], reason

    def check(self, reason: Event) -> None:
        assert self.is_true(reason), reason
        is_deferred = reason["text"].endswith(("as above", "..."))
        assert reason["claim"] not in OPEN_CLAIMS or is_deferred or reason["because"], reason
        for each in reason.get("because", []):
            self.check(each)

    def is_true(self, reason: Event) -> bool:
        name, value, at = (str(reason.get(key, "")) for key in ("name", "value", "at"))
        event = self.by_id[reason["event"]] if "event" in reason else None
        values = [each["value"] for each in self.sets.get(name, [])]

        def satisfies(got: str) -> bool:
            return bool(got) if value == "*" else got == value

        match reason["claim"]:
            case "happened":
                return event is not None and event.get("at", at) == at
            case "not-started":
                return name not in self.boot.started()
            case "undefined":
                return all(each.words[:2] != ["service", name] for each in self.sections.values())
            case "shadowed":
                return self.sections[at].words[1] == name and self.standing[name] == value != at
            case "dropped":
                return self.sections[at].words[1] == name and self.standing.get(name) != at
            case "disabled":
                definition = self.sections[self.standing[name]]
                if event:
                    return event["words"][0].endswith("stop") and \
                        event["words"][1] in [name, *definition.classes()]
                return definition.body[at] == ["disabled"]
            case "not-run":
                return at not in self.ran
            case "not-loaded":
                return name not in self.loaded
            case "not-raised":
                return not self.boot.events("trigger", name=name)
            case "was-false":
                before = [each["value"] for each in self.sets.get(name, [])
                          if not event or each["id"] < event["id"]]
                return not satisfies(["", *before][-1]) or "before API 30" in str(reason)
            case "not-set":
                return not any(map(satisfies, values))
            case "no-author":
                return not self.has_author(reason["text"], name, value)
            case "stuck":
                return event == self.boot.events("wait")[-1] and \
                    not self.boot.events("resume", cause=reason["event"])
            case "cut-short":
                return event == self.boot.trace[-1] and self.boot.trace[-1]["how"] != "settled"
        return bool(reason["claim"] == "remark")

    def has_author(self, text: str, name: str, value: str) -> bool:
        if "starts it" in text:
            classes = self.sections[self.standing[name]].classes()
            return any(words[0] in STARTS and words[-1] == name or
                       words[0] in CLASS_STARTS and words[-1] in classes for words in self.commands)
        if "triggers it" in text:
            return ["trigger", name] in self.commands
        if "import" in text:
            return any(each.words == ["import", name] for each in self.sections.values())
        return any(words[:2] == ["setprop", name] and len(words) == 3 and value in ("*", words[2])
                   for words in self.commands)


def check_every_service(root: Path, *flags: object) -> int:
    """Returns how many there were."""
    sections = read_sections(root)
    names = sorted({each.words[1] for each in sections.values() if each.words[0] == "service"})
    boot = simulate(root, "--json", *flags, *(f"--why={name}" for name in names))
    answers = json_lines(boot.out)
    assert [answer["question"] for answer in answers] == names, boot.err
    referee = Referee(boot, sections)
    for answer in answers:
        referee.check_answer(answer["question"], answer["reasons"])
    return len(names)
