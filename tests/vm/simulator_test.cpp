#include <cstring>
#include <random>

#include "bytecode/disassembler.h"
#include "support/files.h"
#include "vm/simulation.h"

namespace rc::test {

using Kind = vm::Outcome::Kind;

TEST_CASE("modelled daemons carry a boot to its end") {
  const Simulation simulation{.script = R"(
service apexd /system/bin/apexd
    oneshot
service zygote /system/bin/app_process64 --zygote --start-system-server
    class main
on init
    start apexd
    wait_for_prop apexd.status activated
    mount_all /fstab --early
    mount_all /fstab --late
on nonencrypted && property:ro.crypto.type=file
    class_start main
)",
                              .options = {.until = {{"sys.boot_completed", "1"}}},
                              .files = {{"/fstab", "/dev/a /data ext4 rw fileencryption=aes\n"}}};
  const Simulated run = simulation.run();
  CHECK(run.outcome.kind == Kind::Reached);
  CHECK(run.trace.spawned() == Strings{"apexd", "zygote"});
  CHECK(run.trace.field("assumption", "text").empty());
}

TEST_CASE("the state of encryption follows from the fstab and the level") {
  const auto state = [](int api, const char* flags) {
    const Simulation simulation{
        .script = "on init\n  mount_all /fstab\n  setprop is ${ro.crypto.state}\n",
        .api = api,
        .files = {{"/fstab", cat("/dev/a /data ext4 rw ", flags, '\n')}}};
    return simulation.run().trace.commands().back();
  };
  CHECK(state(30, "wait") == "setprop is unsupported");
  CHECK(state(30, "encryptable=footer") == "setprop is unencrypted");
  CHECK(state(33, "encryptable=footer") == "setprop is unsupported");
  CHECK(state(23, "wait") == "setprop is unencrypted");
  CHECK(state(30, "fileencryption=aes") == "setprop is encrypted");
}

TEST_CASE("the bootloader's fstab_suffix outranks its hardware") {
  const Simulation simulation{
      .script = "on init\n  mount_all\n  setprop is ${ro.crypto.state}\n",
      .options = {.settings = {{"ro.boot.hardware", "board"}, {"ro.boot.fstab_suffix", "fbe"}}},
      .files = {{"/vendor/etc/fstab.board", "/dev/a /data ext4 rw wait\n"},
                {"/vendor/etc/fstab.fbe", "/dev/a /data ext4 rw fileencryption=aes\n"}}};
  CHECK(simulation.run().trace.commands().back() == "setprop is encrypted");
}

TEST_CASE("an ill-typed value in a later file leaves the earlier one") {
  const Simulation simulation{
      .script = "on init\n  setprop is ${count}\n",
      .files = {{"/system/etc/selinux/plat_property_contexts", "count u:r:a:s0 exact int\n"},
                {"/system/build.prop", "count=1\n"},
                {"/vendor/build.prop", "count=many\n"}}};
  CHECK(simulation.run().trace.commands().back() == "setprop is 1");
}

TEST_CASE("what an unknown program would provide is assumed and reported") {
  const Simulated run =
      Simulation{
          "on init\n  mkdir /made\n  wait /made\n  wait /dev/block/a\n  wait_for_prop vendor.ready "
          "1\n  rm after\n"}
          .run();
  CHECK(run.trace.field("assumption", "at") ==
        Strings{"/system/etc/init/hw/init.rc:4", "/system/etc/init/hw/init.rc:5"});
  CHECK(run.trace.commands().back() == "rm after");
}

TEST_CASE("a wait that nothing can end is a hang") {
  for (const char* wait : {"init.svc.a running", "ro.hardware other", "later 1"}) {
    const vm::Outcome outcome =
        Simulation{cat("on init\n  wait_for_prop ", wait, "\n  setprop later 1\n")}.run().outcome;
    CHECK(outcome.kind == Kind::Stuck);
    CHECK_CONTAINS(outcome.reason, "init.rc:2");
  }
  CHECK(Simulation{.options = {.until = {{"never", "1"}}}}.run().outcome.kind == Kind::Stuck);
}

TEST_CASE("a trigger loop ends with a message that shows it") {
  for (const char* body : {"  setprop a 1\n", "  setprop a 1\n  setprop a 1\n"}) {
    const vm::Outcome outcome =
        Simulation{cat("on init\n  setprop a 1\non property:a=1\n  trigger b\non b\n", body,
                       "on b\n  rm bystander\n")}
            .run()
            .outcome;
    CHECK(outcome.kind == Kind::Stuck);
    CHECK(split(outcome.reason, '\n').size() == 3);
    CHECK_CONTAINS(outcome.reason, "init.rc:3: on property:a=1");
    CHECK_CONTAINS(outcome.reason, "init.rc:5: on b");
  }
  const std::string throughService =
      "service s /s\n  oneshot\non init\n  start s\non property:init.svc.s=stopped\n  start s\n";
  CHECK_CONTAINS(Simulation{throughService}.run().outcome.reason, "on property:init.svc.s=stopped");
}

TEST_CASE("a loop that ends by itself is no fault") {
  CHECK(Simulation{"on init\n  setprop n x\non property:n=*\n  setprop n ${n}x\n"}
            .run()
            .outcome.kind == Kind::Settled);
}

TEST_CASE("whatever the verifier accepts runs safely") {
  const std::string original = must(readFile(sourcePath("testdata/formats/version-1.rcb")));
  std::mt19937 random(3);
  int accepted = 0;
  for (int round = 0; round < 3000; ++round) {
    std::string forged = original;
    const size_t body = offsetof(bytecode::format::Header, api);
    forged[body + random() % (forged.size() - body)] =
        static_cast<char>(random() % 2 == 0 ? random() % 16 : random());
    const uint64_t checksum = bytecode::format::checksumOf(forged);
    std::memcpy(&forged[offsetof(bytecode::format::Header, checksum)], &checksum, sizeof checksum);

    const auto program = bytecode::Program::load(forged);
    if (!program) continue;
    ++accepted;
    REQUIRE(!bytecode::disassemble(**program).empty());
    REQUIRE(!Simulation{.options = {.timeout = std::chrono::seconds(7)}, .program = forged}
                 .run()
                 .trace.lines()
                 .empty());
  }
  CHECK(accepted > 500);
  CHECK(accepted < 2500);
}

}  // namespace rc::test
