#include "property/toolbox.h"

#include "fixtures.h"

namespace rc::test {
namespace {

using namespace property;

Finished call(Service& service, decltype(runGetprop)* program, const Strings& arguments) {
  return service.serve([&] { return program(service.client, arguments); });
}

}  // namespace

TEST_CASE("getprop prints values and defaults and labels") {
  Service service;
  must(service.areas.set("net.port", "80"));
  must(service.areas.set("empty", ""));
  const auto getprop = [&](const Strings& words) { return call(service, runGetprop, words); };
  CHECK(getprop({}).out == "[empty]: []\n[net.port]: [80]\n");
  CHECK(getprop({"-T"}).out == "[empty]: [string]\n[net.port]: [uint]\n");
  CHECK(getprop({"net.port", "1"}).out == "80\n");
  CHECK(getprop({"unset"}).out == "\n");
  CHECK(getprop({"--", "empty", "-1"}).out == "-1\n");
  CHECK(getprop({"net.unset", "-Z"}).out == "u:object_r:net_prop:s0\n");
  CHECK_CONTAINS(getprop({"--help"}).out, "usage: getprop");
  for (const Strings& words : {Strings{"-TZ"}, {"-T", "-T"}, {"a", "-1"}, {"a", "b", "c"}}) {
    CHECK(getprop(words).status == 255);
  }
}

TEST_CASE("without an init getprop gives the default and setprop fails") {
  Service service;
  service.client = Client(service.root.path("none"), service.root.path("none"));
  const Finished got = call(service, runGetprop, {"a", "default"});
  CHECK(got.status == 0);
  CHECK(got.out == "default\n");
  CHECK(call(service, runGetprop, {"-Z", "a"}).status == 255);
  CHECK_CONTAINS(call(service, runSetprop, {"a", "1"}).err, "cannot connect");
}

TEST_CASE("setprop sets or says why not") {
  Service service;
  CHECK(call(service, runSetprop, {"a", "-1"}).status == 0);
  CHECK(call(service, runSetprop, {"a"}).status == 1);
  const auto refusal = [&](const Strings& words) {
    const Finished finished = call(service, runSetprop, words);
    CHECK(finished.status == 1);
    return finished.err;
  };
  CHECK_CONTAINS(refusal({"a..b", "1"}), "not a legal property name");
  CHECK_CONTAINS(refusal({"net.port", "http"}), "value is not legal");
  CHECK_CONTAINS(refusal({"ro.huge", std::string(1 << 20, 'x')}), "too large");
  CHECK(service.accepted == Settings{{"a", "-1"}});
}

TEST_CASE("start and stop go in order and end at the first failure") {
  if (::getuid() != 0) skip("start and stop are for root");
  Service service;
  must(service.areas.set("ro.zygote", "zygote64"));
  CHECK(call(service, runStart, {"a", "missing", "b"}).status == 1);
  CHECK(call(service, runStop, {}).status == 0);
  CHECK(service.accepted == Settings{{"ctl.start", "a"},
                                     {"ctl.stop", "zygote"},
                                     {"ctl.stop", "audioserver"},
                                     {"ctl.stop", "surfaceflinger"},
                                     {"ctl.stop", "netd"}});
}

}  // namespace rc::test
