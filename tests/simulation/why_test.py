"""Each kind of answer that --why gives."""

import unittest

from boots import PHONE, Test, json_lines, rcexec, simulate
from claims import Referee, check_every_service, read_sections

SCRIPT = """import /vendor/etc/init/hw/init.${ro.hardware}.rc
service off /a
    class main
    disabled
service classless /a
service stopped /a
    class main
service twice /a
    class late
service gated /a
service raced /a
service refused /a
    critical
    oneshot
service orphan /a
on init
    stop stopped
    class_start main
    trigger soon
on soon && property:early=1
    start raced
on soon
    setprop early 1
on late
    class_start late
on property:gate=open
    start gated
on property:key=1
    setprop gate open
on property:early=1
    start undefined
"""
FILES = {
    "system/etc/init/again.rc": "service twice /b\n",
    "vendor/etc/init/hw/init.other.rc": "service elsewhere /a\n",
    "vendor/etc/init/hw/extra.rc": "on init\n    start orphan\n",
}


class Why(Test):
    def test_reasons(self) -> None:
        root = self.image(SCRIPT, FILES)
        for question, *pieces in [
            ("off", "class_start main", "it is disabled", "init.rc:4"),
            ("classless", "no script starts it, or its class default"),
            ("stopped", "stopped before", "stop stopped", "init.rc:17"),
            ("twice", "init uses the definition at /system/etc/init/hw/init.rc:8", "again.rc:1",
             "`class_start late` never ran", "event late never came", "no script triggers it"),
            ("gated", "gate was not set, not 'open'", "`setprop gate open` never ran", "key"),
            ("raced", "at event soon, early was not set", "too late", "init.rc:23"),
            ("refused", "init refused this definition", "both critical and oneshot"),
            ("orphan", "never read /vendor/etc/init/hw/extra.rc", "no import names it"),
            ("elsewhere", "never read", "came to /vendor/etc/init/hw/init.this.rc"),
            ("undefined", "no script of the image defines it"),
            ("early", "early=1", "setprop early 1", "on soon", "trigger soon", "raised by init"),
            ("gate=open", "gate never became 'open'", "init.rc:29"),
            ("late", "event late never came"),
            ("extra.rc", "init never read"),
            ("hw/init.rc:31", "start undefined failed", "on property:early=1", "event init"),
            (f"{root}/system/etc/init/hw/init.rc:25", "`class_start late` never ran"),
            ("again.rc:1", "init uses the definition at"),
            ("init.rc:1", "came to /vendor/etc/init/hw/init.this.rc"),
        ]:
            with self.subTest(question):
                boot = simulate(root, "--prop=ro.hardware=this", "--why", question)
                self.shows(boot.out + boot.err, *pieces)
        self.assertEqual(check_every_service(root, "--prop=ro.hardware=this"), 9)

    def test_every_answer_is_true_however_the_boot_goes(self) -> None:
        for flag in ("--quiet", "--charger", "--hang=apexd", "--until=init.svc.netd=running"):
            self.assertEqual(check_every_service(PHONE, flag), 15)

    def test_the_referee_refuses_the_answer_for_another_boot(self) -> None:
        answer = json_lines(simulate(PHONE, "--json", "--why=adbd").out)[0]
        referee = Referee(simulate(PHONE, "--set=1,sys.usb.config=adb"), read_sections(PHONE))
        self.assertRaises(AssertionError, referee.check, answer["reasons"][0])

    def test_a_stuck_queue_is_a_reason(self) -> None:
        self.shows(simulate(PHONE, "--hang=apexd", "--why=zygote").out, "`start zygote` never ran",
                   "event zygote-start never came", "the queue waits for apexd.status=activated")

    def test_a_restart_is_traced_to_the_fault(self) -> None:
        self.shows(simulate(PHONE, "--kill=servicemanager", "--why=netd").out, "start netd",
                   "the last of 2 times", "restart netd", "restart zygote",
                   "servicemanager dies of signal 9", "kill servicemanager")

    def test_what_is_unknown_is_refused(self) -> None:
        for question, message in [("zygoet", "did you mean 'zygote'?"), ("a.rc:1", "no script"),
                                  ("init.rc:3", "no command"), ("", "no script mentions")]:
            boot = simulate(PHONE, "--why", question)
            self.assertEqual(boot.status, 2)
            self.assertIn(message, boot.err)

    def test_a_saved_trace_gives_the_same_answer(self) -> None:
        trace = self.folder() / "trace"
        common = ["--root", PHONE, "--why=rild"]
        live = rcexec("--simulate", "--trace", trace, *common, traced=False)
        self.assertEqual(rcexec("--replay", trace, *common, traced=False).out, live.out)
        trace.write_text(trace.read_text()[:3000])
        self.assertIn("breaks off", rcexec("--replay", trace, *common, traced=False).out)
        trace.write_text("[]\n")
        self.assertIn("line 1", rcexec("--replay", trace, *common, traced=False).err)


if __name__ == "__main__":
    unittest.main()
