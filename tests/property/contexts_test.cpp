#include "property/contexts.h"

#include <set>

#include "fixtures.h"

namespace rc::test {

using namespace property;

TEST_CASE("property_info equals Android's") {
  CHECK(sampleContexts().serialized() == testData("property_info"));
}

TEST_CASE("the closest rule gives the context and the closest type is inherited") {
  const Contexts contexts = sampleContexts();
  const auto label = [&](std::string_view name) {
    const Label found = contexts.lookup(name);
    return cat(split(found.context, ':')[2], ' ', found.type);
  };
  CHECK(label("other") == "default_prop string");
  CHECK(label("net") == "default_prop string");
  CHECK(label("net.host") == "net_prop string");
  CHECK(label("net.dns1.x") == "dns_prop string");
  CHECK(label("net.dns_cache2") == "cache_prop size");
  CHECK(label("net.port") == "port_prop uint");
  CHECK(label("net.port.x") == "net_prop string");
  CHECK(label("radio.band.x") == "band_prop bool");
  CHECK(label("radio.band.mode") == "band_prop enum auto manual");
}

TEST_CASE("searching a node with many rules finds what reading through it does") {
  const auto nameOf = [](int number) { return cat("a.", number * 7919 % 10007); };
  std::string text;
  for (int i = 1; i <= 600; ++i)
    text += cat(nameOf(i), " u:o:c", i, ":s0 ", i % 2 == 0 ? "exact" : "prefix", '\n');
  std::vector<std::string> problems;
  const Contexts searched =
      Contexts::build(std::vector<ContextsFile>{{"many", text}}, true, problems);
  REQUIRE(problems.empty());
  const TrieReader scanned = must(TrieReader::parse(searched.serialized()));

  std::set<std::string_view> seen;
  for (int i = 1; i < 10007; ++i) {
    for (const std::string& name : {nameOf(i), nameOf(i) + "5.x"}) {
      const std::string_view context = searched.lookup(name).context;
      if (context != scanned.lookup(name).context) FAIL(name);
      seen.insert(context);
    }
  }
  CHECK(seen.size() == 601);
}

TEST_CASE("no files give the default") {
  Strings problems;
  CHECK(Contexts::build({}, true, problems).serialized() == Contexts().serialized());
  CHECK(Contexts().lookup("a.b").context == "u:object_r:default_prop:s0");
}

TEST_CASE("values are held to their declared type") {
  const Contexts contexts = sampleContexts();
  const auto check = [&](const char* name, const Strings& good, const Strings& bad) {
    for (const auto& value : good) CHECK_MESSAGE(contexts.checkType(name, value), value);
    for (const auto& value : bad) CHECK_FALSE_MESSAGE(contexts.checkType(name, value), value);
  };
  check("radio.on", {"", "true", "0"}, {"yes", "2"});
  check("net.offset", {"-5", "0x10", "9223372036854775807"}, {"1.5", "9223372036854775808"});
  check("net.port", {"18446744073709551615"}, {"-0", "80k"});
  check("radio.band.gain", {"-1.5e3", "2"}, {"1e999", "1.5x"});
  check("net.dns_cache", {"12k", "1g"}, {"12", "k", "1kb", "1K"});
  check("radio.band.mode", {"auto", "manual"}, {"enum", "auto manual"});
}

TEST_CASE("bad lines are reported by place and left out") {
  const std::vector<ContextsFile> files{
      {"one", "a first\nlonely\n\nb c sometimes\nd c exact float\ne c exact enum\nf ../up\n"},
      {"two", "a second\n" + std::string(100000, '.') + " c"}};
  Strings problems;
  const Contexts strict = Contexts::build(files, true, problems);
  Strings places;
  for (const auto& problem : problems) places.emplace_back(fields(problem)[0]);
  CHECK(places == Strings{"one:2:", "one:4:", "one:5:", "one:6:", "one:7:", "two:1:", "two:2:"});
  CHECK(strict.all() == Strings{"first", std::string(kDefaultContext)});
  CHECK(Contexts::build(files, false, problems).lookup("bb").context == "c");
}

TEST_CASE("a damaged property_info is refused or read within bounds") {
  const std::string good = testData("property_info");
  CHECK_CONTAINS(errorOf(TrieReader::parse(good.substr(0, 100))), "should have");
  CHECK_CONTAINS(errorOf(TrieReader::parse("")), "too short");
  for (size_t i = 0; i < good.size(); ++i) {
    std::string bad = good;
    bad[i] = static_cast<char>(~bad[i]);
    const auto reader = TrieReader::parse(bad);
    if (!reader) continue;
    for (const char* name : {"radio.band.mode", "net.dns1", "ro.board.deep.name"}) {
      const Label label = reader->lookup(name);
      REQUIRE(reader->contexts().at(label.contextIndex) == label.context);
    }
  }
}

}  // namespace rc::test
