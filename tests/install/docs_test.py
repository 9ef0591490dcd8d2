"""What the pages tell a newcomer to type, typed at an installed copy."""

import re
import shutil
import unittest

from installed import SOURCE, Installed

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]


def blocks_of(text: str) -> list[str]:
    return re.findall(r"(?ms)^```\w*\n(.*?)^```", text)


class Pages(Installed):
    def setUp(self) -> None:
        super().setUp()
        shutil.copytree(SOURCE / "testdata", self.folder / "testdata", symlinks=True)

    def test_the_first_commands_of_the_readme_succeed(self) -> None:
        tour = next(block for block in blocks_of(PAGES[0].read_text()) if block.startswith("rc"))
        self.assertIn("never started", self.call("sh", "-ec", tour))
        self.assertTrue((self.folder / "boot.html").is_file())
        self.assertTrue((self.folder / "boot.rcb").is_file())

    def test_each_transcript_is_what_its_commands_print(self) -> None:
        transcripts = [block for page in PAGES for block in blocks_of(page.read_text())
                       if block.startswith("$ ")]
        self.assertTrue(transcripts)
        for transcript in transcripts:
            typed = "".join(re.findall(r"(?m)^\$ (.*\n)", transcript))
            shown, cut, _ = re.sub(r"(?m)^\$ .*\n", "", transcript).partition("\n...\n")
            printed = self.attempt("sh", "-c", typed).stdout
            with self.subTest(typed):
                self.assertEqual(printed[:len(shown)] if cut else printed, shown)

    def test_each_link_leads_to_a_file_and_a_heading(self) -> None:
        for page in PAGES:
            for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / path if path else page
                with self.subTest(f"{page.name}: {path}#{anchor}"):
                    self.assertTrue(target.exists())
                    headings = re.findall(r"(?m)^#+ (.*)", target.read_text()) if anchor else [""]
                    self.assertIn(anchor, [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-")
                                           for each in headings])


class SoongExample(Installed):
    """Soong is not here, so this fills in a genrule's variables as it would."""

    def commands(self) -> list[str]:
        example = (self.prefix / "share/doc/initrc/examples/Android.bp.example").read_text()
        example = re.sub(r"\$\(location (\S+)\)", r"\1", example).replace("$(out)", "out")
        return re.findall(r'cmd: "(.*)"', re.sub(r"\$\((in|locations \S+)\)", "a.rc b.rc", example))

    def test_its_commands_check_and_compile(self) -> None:
        lint, compile_ = self.commands()
        self.write("a.rc", "on boot\n    start b\n")
        self.write("b.rc", "service b /vendor/bin/b\n    user sytem\n")
        self.assertIn("[unknown-user-or-group]", self.call("sh", "-c", lint, status=1))
        self.assertFalse((self.folder / "out").exists())

        self.write("b.rc", "service b /vendor/bin/b\n    user system\n")
        self.call("sh", "-c", lint)
        self.call("sh", "-c", compile_)
        self.assertIn("/vendor/bin/b", self.call("rcc", "--disassemble", "out"))


if __name__ == "__main__":
    unittest.main()
