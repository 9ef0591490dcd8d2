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

}  // namespace rc::test
