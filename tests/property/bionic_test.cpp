#include <cstdlib>

#include "fixtures.h"
#include "property/toolbox.h"

namespace rc::test {
namespace {

using namespace property;

/// Enters the root $1 with the system folder of $2, and runs its toolbox.
constexpr const char* kEnter = R"(
  root=$1 userland=$2 && shift 2 && PATH=$PATH:/usr/sbin &&
  mkdir -p "$root/system" "$root/proc" &&
  mount --bind "$userland/system" "$root/system" && mount -t proc proc "$root/proc" &&
  LD_LIBRARY_PATH=/system/lib64/bootstrap:/system/lib64 exec chroot "$root" \
    /system/bin/bootstrap/linker64 /system/bin/toolbox "$@")";

Finished toolbox(Service& service, const Strings& arguments) {
  const char* userland = std::getenv("INITRC_USERLAND");
  if (!userland) skip("INITRC_USERLAND does not name an unpacked Android system");
  Strings words{"unshare", "-rmpf", "--kill-child",      "sh",    "-c",
                kEnter,    "sh",    service.root.path(), userland};
  words.insert(words.end(), arguments.begin(), arguments.end());
  return service.serve([&] { return execute(words); });
}

}  // namespace

TEST_CASE("Android's getprop agrees with ours") {
  Service service;
  for (int i = 0; i < 300; ++i) {
    must(service.areas.set(cat(i % 2 ? "net.dns" : "radio.band.", i % 170, ".x"), cat(i)));
  }
  must(service.areas.set("ro.board.deep.name", std::string(3000, 'L')));
  must(service.areas.set("full", std::string(91, 'f')));
  const std::vector<Strings> queries{{},
                                     {"-T"},
                                     {"-Z"},
                                     {"full"},
                                     {"ro.board.deep.name"},
                                     {"unset", "default"},
                                     {"net.port", "-T"},
                                     {"unset", "-1"},
                                     {"--", "unset", "-1"},
                                     {"-TZ"},
                                     {"a", "b", "c"},
                                     {""}};
  for (Strings words : queries) {
    const Finished ours = service.serve([&] { return runGetprop(service.client, words); });
    words.insert(words.begin(), "getprop");
    const Finished theirs = toolbox(service, words);
    INFO(join(words, " "), theirs.err);
    CHECK(theirs.out == ours.out);
    CHECK(theirs.status == ours.status);
  }
}

TEST_CASE("Android's setprop works in both versions of the protocol") {
  Service service;
  CHECK(toolbox(service, {"setprop", "old", "1"}).status == 0);
  CHECK(toolbox(service, {"setprop", "net.port", "unanswered"}).status == 0);
  must(service.areas.set("ro.property_service.version", "2"));
  CHECK(toolbox(service, {"setprop", "net.port", "refused"}).status == 1);
  // Android 11's setprop looks for the "ro." that allows a long value in the value itself.
  const std::string longValue = "ro." + std::string(2000, 'x');
  const Finished longSet = toolbox(service, {"setprop", "ro.long", longValue});
  CHECK_MESSAGE(longSet.status == 0, longSet.err);
  CHECK(service.accepted == Settings{{"old", "1"}, {"ro.long", longValue}});
}

}  // namespace rc::test
