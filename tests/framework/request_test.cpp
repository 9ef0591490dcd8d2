#include "framework/zygote/request.h"

#include "framework/zygote/wire.h"
#include "harness/test.h"

namespace rc::test {
namespace {

using namespace framework;
using namespace std::string_literals;

SpawnRequest spawnWith(Words options) {
  options.insert(options.end(), {"--runtime-args", "app.so"});
  return must(parseSpawnRequest(options));
}

Expected<Identity> askAs(uid_t uid, const Words& options, bool factoryTest = false) {
  return authorise(spawnWith(options), {.pid = 1, .uid = uid, .gid = uid + 1}, factoryTest);
}

TEST_CASE("a request is taken only once its last byte has come") {
  const Words arguments{"--runtime-args", "", "two words"};
  const std::string encoded = must(encodeRequest(arguments));
  CHECK(encoded == "3\n--runtime-args\n\ntwo words\n");
  std::string input;
  for (const char byte : encoded) {
    CHECK_FALSE(must(takeRequest(input)).has_value());
    input += byte;
  }
  input += "1\nnext";
  CHECK(must(takeRequest(input)).value_or(Words()) == arguments);
  CHECK(input == "1\nnext");
}

TEST_CASE("bytes that cannot be a request are an error") {
  for (std::string input :
       {"\n"s, "0\n"s, "-1\n"s, "1025\n"s, "one\n"s, "99999999999999999999\n"s}) {
    CHECK_CONTAINS(errorOf(takeRequest(input)), "is not an argument count from 1 to 1024");
  }
  for (std::string input : {"1\na\rb\n"s, "1\na\0b\n"s}) {
    CHECK_CONTAINS(errorOf(takeRequest(input)), "holds a line break or a NUL");
  }
  std::string endless = "1\n" + std::string(kLargestRequest, 'x');
  CHECK_CONTAINS(errorOf(takeRequest(endless)), "larger than");
}

TEST_CASE("a client cannot send an argument that would read as two") {
  CHECK_CONTAINS(errorOf(encodeRequest({"--nice-name=a\n--setuid=0"})), "holds a line break");
}

TEST_CASE("a request such as Android's own client sends is understood") {
  const auto request = must(parseSpawnRequest(
      {"--runtime-args", "--setuid=10057", "--setgid=10058", "--runtime-flags=2048",
       "--mount-external-default", "--target-sdk-version=30", "--setgroups=3003,9997",
       "--nice-name=org.example", "--seinfo=default:targetSdkVersion=30", "--rlimit=7,64,-1",
       "--rlimit=4,0,0", "--capabilities=0x30,16", "--instruction-set=x86_64",
       "--app-data-dir=/data/user/0/org.example", "--package-name=org.example", "app.so", "seq=4",
       "--setuid=0"}));
  CHECK(request.uid == 10057);
  CHECK(request.gid == 10058);
  CHECK(request.groups == std::vector<gid_t>{3003, 9997});
  CHECK(request.niceName == "org.example");
  CHECK(request.capabilities->permitted == 0x30);
  CHECK(request.capabilities->effective == 0x10);
  REQUIRE(request.limits.size() == 2);
  CHECK(request.limits[0].resource == RLIMIT_NOFILE);
  CHECK(request.limits[0].limit.rlim_cur == 64);
  CHECK(request.limits[0].limit.rlim_max == RLIM_INFINITY);
  CHECK(request.entry == "app.so");
  CHECK(request.arguments == Words{"seq=4", "--setuid=0"});
}

TEST_CASE("what newer clients say of an app's storage is passed over") {
  CHECK(spawnWith({"--pkg-data-info-map=org.example,null,7", "--allowlisted-data-info-map=a,null,8",
                   "--whitelisted-data-info-map=a,null,8", "--bind-mount-storage-dirs",
                   "--bind-mount-data-dirs", "--bind-mount-sysprop-overrides"})
            .entry == "app.so");
}

TEST_CASE("a bad request is refused with its cause") {
  const std::vector<std::pair<Words, std::string>> cases = {
      {{"app.so"}, "needs --runtime-args"},
      {{"--runtime-args"}, "names no entry point"},
      {{"--runtime-args", "--"}, "names no entry point"},
      {{"--query-abi-list", "more"}, "goes with no other argument"},
      {{"--setuid=1", "--setuid=1"}, "'--setuid=1': it was given already"},
      {{"--setgroups=1", "--setgroups=2"}, "given already"},
      {{"--nice-name=a", "--nice-name=b"}, "given already"},
      {{"--nice-name="}, "the name is empty"},
      {{"--setuid=-1"}, "is not an id"},
      {{"--setuid=4294967295"}, "is not an id"},
      {{"--setgid=4294967296"}, "is not an id"},
      {{"--setgroups=1,,2"}, "'' is not an id"},
      {{"--capabilities=1,2,3"}, "expected the mask"},
      {{"--capabilities=1,3"}, "is not permitted"},
      {{"--rlimit=7,1"}, "expected RESOURCE,SOFT,HARD"},
      {{"--rlimit=99,1,1"}, "the resource is a number"},
      {{"--rlimit=7,-1,1"}, "above the hard one"},
      {{"--invoke-with", "sh"}, "'--invoke-with': this zygote has no such option"},
  };
  for (const auto& each : cases)
    CHECK_CONTAINS(errorOf(parseSpawnRequest(each.first)), each.second);
}

TEST_CASE("ids that a request leaves out are its sender's") {
  const Identity identity = must(askAs(10001, {}));
  CHECK(identity.uid == 10001);
  CHECK(identity.gid == 10002);
  CHECK(identity.groups.empty());
}

TEST_CASE("system may choose a uid below its own only in a factory test") {
  CHECK(must(askAs(kSystemUid, {"--setuid=1000"})).uid == 1000);
  CHECK_CONTAINS(errorOf(askAs(kSystemUid, {"--setuid=999"})), "uid below 1000");
  CHECK(must(askAs(kSystemUid, {"--setuid=0"}, true)).uid == 0);
  CHECK_CONTAINS(errorOf(askAs(10001, {"--setuid=0"}, true)), "only root and system");
}

TEST_CASE("only root may ask for capabilities") {
  CHECK(must(askAs(kRootUid, {"--capabilities=32"})).capabilities.effective == 32);
  CHECK_CONTAINS(errorOf(askAs(kSystemUid, {"--capabilities=32,0"})), "only root");
  CHECK(must(askAs(kSystemUid, {"--capabilities=0,0"})).capabilities.permitted == 0);
}

}  // namespace
}  // namespace rc::test
