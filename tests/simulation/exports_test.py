"""The Perfetto and Graphviz files."""

import json
import shutil
import subprocess
import unittest

from boots import PHONE, Test, simulate, skip


class Exports(Test):
    def test_perfetto_has_a_slice_for_each_run_on_a_named_track(self) -> None:
        path = self.folder() / "boot.json"
        boot = simulate(PHONE, "--kill=zygote", "--perfetto", path)
        events = json.loads(path.read_text())["traceEvents"]
        tracks = {(event["pid"], event["tid"]): event["args"]["name"]
                  for event in events if event["name"] == "thread_name"}
        slices: dict[str, list[tuple[int, int]]] = {}
        for event in events:
            if event["ph"] == "X":
                slices.setdefault(tracks[event["pid"], event["tid"]], []).append(
                    (event["ts"], event["ts"] + event["dur"]))
        first, second = (round(each["time"] * 1e6) for each in
                         boot.events("spawn", service="zygote"))
        self.assertEqual(slices["zygote"],
                         [(first, second), (second, round(boot.trace[-1]["time"] * 1e6))])
        self.assertEqual(len(slices["waits"]), len(boot.events("wait")))
        for spans in slices.values():  # A viewer drops slices that overlap.
            self.assertTrue(all(a[1] <= b[0] for a, b in zip(spans, spans[1:])))

    def edges(self, *words: object) -> set[tuple[str, str, str]]:
        """As dot draws them."""
        path = self.folder() / "boot.dot"
        simulate(self.image(str(words[0])), "--graph", path, *words[1:])
        graph = json.loads(subprocess.check_output(["dot", "-Tjson", path]))
        names = [node["_ldraw_"][-1]["text"] for node in graph["objects"]]
        return {(names[edge["tail"]], names[edge["head"]], edge.get("style", "solid"))
                for edge in graph["edges"]}

    def test_graphviz(self) -> None:
        script = ("service a /a\n onrestart restart b\nservice b /b\n onrestart restart a\n"
                  "service c /c\n onrestart restart a\n"
                  "on late-init\n trigger boot\non boot\n setprop p 1\n"
                  "on property:p=1\n start a\non property:p=2\n start c\n")
        self.assertEqual(self.edges(script, "--kill=a,9"), {
            ("late-init", "boot", "solid"), ("boot", "property:p=1", "solid"),
            ("property:p=1", "a", "solid"), ("property:p=2", "c", "dashed"),
            ("a", "b", "solid"), ("b", "a", "dashed"), ("c", "a", "dashed")})

    def test_text_stays_text_in_a_graph(self) -> None:
        self.assertEqual(self.edges('on init\n start \\"]&lt;<b>\\"'),
                         {("init", '"]&lt;<b>"', "solid")})


if __name__ == "__main__":
    if not shutil.which("dot"):
        skip("graphviz is not installed")
    unittest.main()
