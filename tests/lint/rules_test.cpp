#include <algorithm>

#include "fixtures.h"
#include "lint/manual.h"
#include "lint/shell_script.h"
#include "support/files.h"

namespace rc::test {
namespace {

Strings findingsIn(std::string_view example, Strings flags = {"--api", "34"}) {
  const Folder folder;
  folder.layOut(example);
  flags.emplace_back(".");
  return folder.findings(flags);
}

/// The rules of the errors and warnings.
Strings rulesOf(std::string_view example, Strings flags = {"--api", "34"}) {
  Strings rules = findingsIn(example, std::move(flags));
  for (std::string& finding : rules) finding.erase(0, finding.rfind(' ') + 1);
  return rules;
}

TEST_CASE("each rule finds its bad example and passes its good one") {
  for (const lint::Rule& rule : lint::allRules()) {
    Strings flags = {"--pedantic", "--api", cat(lint::kExampleApi)};
    if (rule.aboutRcexec) flags.emplace_back("--unsupported");
    const std::string name(rule.name);
    CAPTURE(name);
    CHECK(std::ranges::count(rulesOf(rule.bad, flags), name) > 0);
    for (const std::string& finding : findingsIn(rule.good, flags)) {
      CHECK_CONTAINS(finding, " note ");
      CHECK_FALSE(finding.ends_with(' ' + name));
    }
  }
}

TEST_CASE("every fault that the language names is a rule") {
  const std::string header = must(readFile(sourcePath("lib/language/rule_names.h")));
  const auto pieces = split(header, '"');
  REQUIRE(pieces.size() > 2);
  for (size_t i = 1; i < pieces.size(); i += 2) must(lint::findRule(pieces[i]));
}

TEST_CASE("the manual of the rules is up to date") {
  CHECK_MESSAGE(must(readFile(sourcePath("docs/rules.md"))) == lint::rulesManual(),
                "run: build/bin/rclint --rules-manual > docs/rules.md");
}

TEST_CASE("a part of a boot is silent about what other parts may do") {
  CHECK(rulesOf(R"(import /odm/etc/init/hw/init.extra.rc
service vendor.adsprpcd /vendor/bin/adsprpcd
    class vendor_own
service vendor.ril2 /vendor/bin/rild
    disabled
on vendor-own-event
    start vendor.cdsprpcd
    start vendor.ril3
    wait_for_prop vendor.ready 1
    write /dev/x ${vendor.unknown})") == Strings{});
}

TEST_CASE("a whole boot is held to what it defines") {
  CHECK(rulesOf(R"(--- system/etc/init/hw/init.rc
import /system/etc/init/hw/init.extra.rc
on init
    wait_for_prop vendor.ready 1
    start stranger
on own-event
    setprop vendor.other 1)") == Strings{"missing-import", "wait-never-satisfied",
                                         "undefined-service", "event-never-triggered"});
}

TEST_CASE("a wait without a stage may follow a program that any other action starts") {
  const auto rulesWith = [](std::string_view start) {
    return rulesOf(cat("--- system/etc/init/hw/init.rc\nservice a /bin/a\n disabled\n", start,
                       "on nonencrypted\n wait_for_prop sys.ready 1\n start a\n"));
  };
  CHECK(rulesWith("") == Strings{"wait-never-satisfied"});
  CHECK(rulesWith("on init\n start a\n") == Strings{});
  CHECK(rulesWith("on property:sys.go=1\n start a\n") == Strings{});
}

TEST_CASE("a property's action cannot end a wait in the boot stages") {
  CHECK(rulesOf("on early-init\n setprop vendor.a 1\non property:vendor.a=1\n setprop vendor.b 1\n"
                "on boot\n wait_for_prop vendor.b 1") == Strings{"wait-never-satisfied"});
}

TEST_CASE("a service's argument needs its property before the start") {
  CHECK(rulesOf("service a /vendor/bin/a ${vendor.n}\n disabled\non fs\n start a\non boot\n "
                "setprop vendor.n 1") == Strings{"unset-property-expansion"});
}

TEST_CASE("old levels read build.prop only after the early stages") {
  CHECK(findingsIn("--- system/build.prop\nro.x=1\n--- system/etc/init/a.rc\non boot\n setprop "
                   "ro.x 2\non charger\n setprop ro.x 3",
                   {"--api", "28"}) ==
        Strings{"system/etc/init/a.rc:2 warning read-only-property-reset"});
}

TEST_CASE("charger mode does not run the later stages") {
  constexpr std::string_view kWait = "on charger\n wait_for_prop vendor.b 1\n";
  CHECK(rulesOf(cat(kWait, "on fs\n setprop vendor.b 1")) == Strings{"wait-never-satisfied"});
  CHECK(rulesOf(cat(kWait, "on init\n setprop vendor.b 1")) == Strings{});
}

TEST_CASE("triggers that init accepts and never matches are found") {
  for (const char* trigger : {"a==1", "a=1&&property:b=2", "=1", "a=v*", "init.svc.adbd=started"}) {
    CAPTURE(trigger);
    CHECK(rulesOf(cat("on property:", trigger, "\n start adbd")) ==
          Strings{"trigger-never-matches"});
  }
}

TEST_CASE("a loop through several actions and events is found") {
  CHECK(rulesOf("on property:vendor.a=1\n trigger again\non again\n setprop vendor.a 1") ==
        Strings{"trigger-loop"});
}

TEST_CASE("only a script that is sure to end needs oneshot") {
  CHECK(
      lint::surelyEnds("f() {\n echo 'a; daemon' >&2\n}\ncase $(getprop x) in\n a) f ;;\nesac\n"));
  CHECK_FALSE(lint::surelyEnds("while true; do sleep 1; done"));
  CHECK_FALSE(lint::surelyEnds("echo start\nexec /vendor/bin/daemon"));
  CHECK_FALSE(lint::surelyEnds("if [ -e /dev/x ]; then /vendor/bin/daemon; fi"));
}

TEST_CASE("the policy's grants and transitions count") {
  const std::string image = R"(--- system/etc/selinux/plat_property_contexts
sys. u:object_r:system_prop:s0
--- system/etc/selinux/plat_file_contexts
/vendor/bin/sh u:object_r:vendor_shell_exec:s0
--- vendor/etc/init/a.rc
on property:sys.dsp=1
    exec /vendor/bin/sh /vendor/etc/dsp.sh
--- vendor/etc/selinux/vendor_sepolicy.cil
(type dsp)
)";
  CHECK(rulesOf(image) == Strings{"unexported-property-trigger", "no-selinux-domain"});
  CHECK(rulesOf(image + R"((typeattributeset open (and (system_prop_34_0) (not (dsp))))
(allow vendor_init_34_0 open (file (read open)))
(typetransition init_34_0 vendor_shell_exec_34_0 process dsp))") == Strings{});
}

TEST_CASE("released firmware may have keywords of its own but no typos") {
  CHECK(findingsIn(R"(--- system/build.prop
ro.build.version.sdk=33
ro.build.tags=release-keys
--- system/etc/init/a.rc
on init
    softdog init
    chomd 0644 /dev/a)",
                   {"--pedantic"}) == Strings{"system/etc/init/a.rc:2 note unknown-keyword",
                                              "system/etc/init/a.rc:3 error unknown-keyword"});
}

}  // namespace
}  // namespace rc::test
