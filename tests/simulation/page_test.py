"""The HTML report, used in a real browser."""

import shutil
import unittest
from pathlib import Path

from boots import PHONE, Boot, Test, corpus, simulate, skip
from browser import Browser

MARKUP = "</script><img/src=x/onerror=window.ran=1><script>window.ran=1</script><!--"


class Page(Test):
    def setUp(self) -> None:
        self.browser = Browser(self.folder())
        self.addCleanup(self.browser.close)

    def tearDown(self) -> None:
        self.assertEqual(self.browser.heard("Runtime.exceptionThrown"), [])
        self.assertLessEqual(len(self.browser.heard("Network.requestWillBeSent")), 1)

    def open(self, root: Path, *flags: object) -> Boot:
        page = self.folder() / "boot.html"
        boot = simulate(root, "--report", page, *flags)
        self.browser.open(page)
        return boot

    def count(self, selector: str) -> int:
        nodes = f"[...document.querySelectorAll('{selector}')]"
        return int(self.browser.evaluate(f"{nodes}.filter(node => node.checkVisibility()).length"))

    def test_a_user_follows_a_restart_to_its_cause(self) -> None:
        browser = self.browser
        boot = self.open(PHONE, "--kill=servicemanager")
        self.assertEqual(self.count(".track .run"), len(boot.started()))
        self.assertEqual(self.count(".wait"), len(boot.events("wait")))
        browser.click(".run.again[title^=netd]")
        self.shows(browser.text("#details"), "netd starts", "onrestart restart netd",
                   "onrestart restart zygote", "kill servicemanager")
        browser.click(".event", "restart zygote")
        self.shows(browser.text("#details"), "COMMAND", "restart zygote", "services.rc:", "LED TO")
        browser.click(".name", "rild")
        self.shows(browser.text("#details"), "rild never started", "vendor.modem.ready")
        browser.click(".stage[title^=boot]")
        self.shows(browser.text("#details"), "on boot", "trigger boot")

        browser.click("#show-graph")
        self.assertEqual((self.count("svg g"), self.count(".edge.taken")), (7, 6))
        browser.click("svg g", "class hal")
        self.shows(browser.text("#details"), "vendor.sensors", "vendor.lights")
        browser.click("svg g", "surfaceflinger")
        self.shows(browser.text("#details"), "surfaceflinger starts")

        browser.click("#show-timeline")
        browser.click("#linear")
        browser.search("APEX")
        self.assertEqual(self.count("button.name"), 1)
        self.shows(browser.text("#details"), "wait_for_prop apexd.status activated")

    def test_a_hang_is_explained_at_once(self) -> None:
        self.open(PHONE, "--hang=apexd")
        self.shows(self.browser.text("#details"), "WHY IT HANGS", "service apexd hangs")

    def test_text_stays_text(self) -> None:
        self.open(self.image(f"on init\n  start {MARKUP}\n  exec -- /a {MARKUP}\n"))
        self.assertIn(f"start {MARKUP}", self.browser.text("#details"))
        self.assertIn(MARKUP, self.browser.text("#timeline"))
        self.assertEqual(self.browser.evaluate("[window.ran, document.images.length]"), [None, 0])

    def test_the_largest_image_stays_a_small_document(self) -> None:
        folder = corpus()
        if not folder:
            self.skipTest("INITRC_CORPUS is not set")
        boot = self.open(folder / "images/tecno_cm6", "--kill=servicemanager")
        self.browser.search("e")
        self.assertGreater(len(boot.trace), 7000)
        self.assertLess(self.count("*"), 3000)


if __name__ == "__main__":
    if not shutil.which("chromium"):
        skip("chromium is not installed")
    unittest.main()
