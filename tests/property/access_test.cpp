#include "property/access.h"

#include "harness/test.h"

namespace rc::test {
namespace {

using namespace property;

Status verdict(const std::string& name, uid_t uid) {
  const SetResult result = checkAccess({name, "1"}, {42, uid, uid});
  return result ? Status::Success : result.error().status;
}

}  // namespace

TEST_CASE("applications of every user are kept from what steers the system") {
  for (const uid_t uid : {10000, 19999, 20000, 65534, 90000, 99999, 1010000, 1099000}) {
    CAPTURE(uid);
    CHECK(verdict("ctl.start", uid) == Status::ControlMessage);
    for (const char* name : {"sys.powerctl", "persist.a", "next_boot.persist.a", "ro.new",
                             "init.svc.a", "selinux.restorecon_recursive", "service.adb.root"}) {
      CHECK_MESSAGE(verdict(name, uid) == Status::PermissionDenied, name);
    }
    CHECK(verdict("debug.a", uid) == Status::Success);
    CHECK(verdict("persistent", uid) == Status::Success);
    CHECK(verdict("ctl..start", uid) == Status::InvalidName);
  }
}

TEST_CASE("system uids may set anything but the state of a service") {
  for (const uid_t uid : {0, 1000, 2000, 9999, 1001000}) {
    CAPTURE(uid);
    for (const char* name : {"ctl.start", "sys.powerctl", "persist.a", "ro.new"}) {
      CHECK_MESSAGE(verdict(name, uid) == Status::Success, name);
    }
    CHECK(verdict("init.svc.a", uid) == (uid == 0 ? Status::Success : Status::PermissionDenied));
  }
}

TEST_CASE("up to API 20 lists say who may set what") {
  const auto levelsThatLet = [](uid_t uid, const Setting& setting, gid_t gid = 9999) {
    std::vector<int> levels;
    for (const int api : {8, 10, 14, 16, 17, 18, 19, 20}) {
      if (checkAccess(setting, {42, uid, gid}, {api})) levels.push_back(api);
    }
    return join(levels, " ");
  };
  const std::string all = "8 10 14 16 17 18 19 20";
  CHECK(levelsThatLet(0, {"any.name", "1"}) == all);
  CHECK(levelsThatLet(1000, {"any.name", "1"}).empty());
  CHECK(levelsThatLet(1000, {"debug.a", "1"}) == "16 17 18 19 20");
  CHECK(levelsThatLet(1001, {"ro.ril.a", "1"}) == all);
  CHECK(levelsThatLet(1016, {"vpn.a", "1"}) == "8 10");
  CHECK(levelsThatLet(1001002, {"bluetooth.a", "1"}) == "18 19 20");
  CHECK(levelsThatLet(2000, {"sys.powerctl", "reboot"}) == "19 20");
  CHECK(levelsThatLet(10001, {"debug.a", "1"}, 0).empty());

  CHECK(levelsThatLet(1000, {"ctl.stop", "zygote"}) == all);
  CHECK(levelsThatLet(2000, {"ctl.stop", "zygote"}).empty());
  CHECK(levelsThatLet(2000, {"ctl.start", "dumpstate"}) == all);
  CHECK(levelsThatLet(2000, {"ctl.start", "dumpstate:-o /x"}).empty());
  CHECK(levelsThatLet(10001, {"ctl.start", "dumpstate"}, 1007) == all);
  CHECK(levelsThatLet(1001, {"ctl.stop", "ril-daemon"}) == "14 16 17 18 19 20");
  CHECK(checkAccess({"ctl.stop", "zygote"}, {42, 2000, 2000}, {21}).has_value());
}

TEST_CASE("an old policy is asked about the service and about a name without its ro") {
  CHECK(asPolicySeesIt({"ro.ril.a", "1"}, {23}).name == "ril.a");
  CHECK(asPolicySeesIt({"ro.ril.a", "1"}, {24}).name == "ro.ril.a");
  CHECK(asPolicySeesIt({"ctl.start", "dhcp:-h x"}, {27}).name == "ctl.dhcp");
  CHECK(asPolicySeesIt({"ctl.start", "dhcp"}, {28}).name == "ctl.start");
}

}  // namespace rc::test
