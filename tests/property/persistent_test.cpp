#include "property/persistent.h"

#include <sys/stat.h>

#include <csignal>
#include <random>
#include <thread>

#include "fixtures.h"
#include "support/files.h"

namespace rc::test {
namespace {

using namespace property;

constexpr const char* kFile = "persistent_properties";

Settings loadClean(const Scratch& scratch) {
  auto loaded = PersistentStore(scratch.path()).load();
  CHECK(loaded.problems == Strings{});
  return loaded.settings;
}

Strings namesIn(const Scratch& scratch) {
  Strings names;
  for (const auto& entry : must(listDirectory(scratch.path()))) names.push_back(entry.name);
  return names;
}

}  // namespace

TEST_CASE("the stored sample is read and written back the same") {
  const Scratch from;
  from.write(kFile, testData(kFile), 0600);
  const Settings settings = loadClean(from);
  CHECK(settings == Settings{{"persist.sys.timezone", "UTC+1"},
                             {"persist.empty", ""},
                             {"persist.greeting", "café"}});
  const Scratch to;
  PersistentStore store(to.path("property"));
  for (const Setting& setting : settings) must(store.store(setting));
  CHECK(to.read(cat("property/", kFile)) == testData(kFile));
  CHECK_CONTAINS(errorOf(store.store({"sys.a", "1"})), "not a persistent property");
}

TEST_CASE("staged values take effect at the next load") {
  const Scratch scratch;
  PersistentStore store(scratch.path());
  for (const char* name :
       {"next_boot.persist.b", "persist.a", "next_boot.persist.a", "next_boot.c"}) {
    must(store.store({name, name}));
  }
  Settings expected{{"persist.a", "next_boot.persist.a"},
                    {"persist.b", "next_boot.persist.b"},
                    {"c", "next_boot.c"}};
  CHECK(loadClean(scratch) == expected);
  expected.pop_back();
  CHECK(loadClean(scratch) == expected);
}

TEST_CASE("safe files of the old layout are migrated and temporaries removed") {
  const Scratch scratch;
  scratch.write("persist.good", "1", 0600);
  scratch.write("persist.open", "2", 0640);
  REQUIRE(::link(scratch.write("other", "3", 0600).c_str(),
                 scratch.path("persist.twice").c_str()) == 0);
  scratch.link("persist.link", "persist.good");
  scratch.write("persistent_properties.tmp", "x");
  scratch.write("persistent_properties.77.tmp", "x");
  const auto loaded = PersistentStore(scratch.path()).load();
  CHECK(loaded.settings == Settings{{"persist.good", "1"}});
  CHECK(loaded.problems.size() == 2);
  CHECK(namesIn(scratch) ==
        Strings{"other", "persist.link", "persist.open", "persist.twice", kFile});
  CHECK(loadClean(scratch) == loaded.settings);
}

TEST_CASE("up to API 27 each property keeps a file of its own") {
  const Scratch scratch;
  scratch.write("persist.long", std::string(200, 'x'), 0600);
  scratch.write("persist.open", "2", 0644);
  const Setting cut{"persist.long", std::string(91, 'x')};
  CHECK(PersistentStore(scratch.path(), {17}).load().settings ==
        Settings{cut, {"persist.open", "2"}});
  PersistentStore store(scratch.path(), {27});
  CHECK(store.load().settings == Settings{cut});
  must(store.store({"persist.new", "first"}));
  must(store.store({"persist.new", "1"}));
  CHECK_CONTAINS(errorOf(store.store({"next_boot.persist.a", "1"})), "not a persistent");
  CHECK_CONTAINS(errorOf(store.store({"persist./../a", "1"})), "cannot name a file");
  CHECK(namesIn(scratch) == Strings{"persist.long", "persist.new", "persist.open"});
  CHECK(scratch.read("persist.new") == "1");
  CHECK(run({"stat", "-c%a", scratch.path("persist.new")}).out == "600\n");
}

TEST_CASE("a protobuf file found at an old level is read whole and becomes files") {
  const Scratch scratch;
  PersistentStore packed(scratch.path());
  for (const Setting& setting :
       Settings{{"persist.a", "1"}, {"persist.b", ""}, {"next_boot.persist.c", "3"}}) {
    must(packed.store(setting));
  }
  scratch.write("persist.a", "stale", 0600);
  PersistentStore store(scratch.path(), {9});
  CHECK(store.load().settings ==
        Settings{{"persist.a", "1"}, {"persist.b", ""}, {"persist.c", "3"}});
  CHECK(namesIn(scratch) == Strings{"persist.a", "persist.b", "persist.c"});
  must(store.store({"persist.a", "2"}));
  CHECK(loadClean(scratch) == Settings{{"persist.a", "2"}, {"persist.b", ""}, {"persist.c", "3"}});
}

TEST_CASE("a protobuf file that cannot become files is kept and still read") {
  const Scratch scratch;
  CHECK(onSmallDisk(scratch.path(), [&] {
          must(PersistentStore(scratch.path()).store({"persist.a", "1"}));
          fillDisk(scratch.path("filler"));
          PersistentStore store(scratch.path(), {19});
          const std::string found = store.load().settings.at(0).value;
          const bool kept = scratch.has(kFile);
          ::unlink(scratch.path("filler").c_str());
          must(store.store({"persist.a", "2"}));
          return cat(found, kept ? " kept " : " lost ", store.load().settings.at(0).value);
        }) == "1 kept 2");
}

TEST_CASE("each corrupt file is set aside") {
  const Scratch scratch;
  const std::string cut = testData(kFile).substr(0, 20);
  const std::string foreign = "\n\6\n\4ro.a";
  for (const std::string& bytes : {cut, foreign}) {
    scratch.write(kFile, bytes, 0600);
    const auto loaded = PersistentStore(scratch.path()).load();
    CHECK(loaded.settings.empty());
    CHECK_CONTAINS(loaded.problems.at(0), "set aside");
  }
  CHECK(scratch.read("persistent_properties.corrupt") == cut);
  CHECK(scratch.read("persistent_properties.corrupt.2") == foreign);
}

TEST_CASE("the file has a greatest size") {
  const Scratch scratch;
  PersistentStore store(scratch.path());
  const std::string half(size_t{1} << 20, 'a');
  must(store.store({"persist." + half, "1"}));
  CHECK_CONTAINS(errorOf(store.store({"persist.b" + half, "2"})), "limit of 2097152 bytes");
  CHECK(loadClean(scratch).size() == 1);

  scratch.write(kFile, scratch.read(kFile) + scratch.read(kFile), 0600);
  CHECK_CONTAINS(PersistentStore(scratch.path()).load().problems.at(0), "limit of 2097152 bytes");
  CHECK(scratch.read("persistent_properties.corrupt").size() > 2 * half.size());
}

TEST_CASE("a file that is damaged while running is rebuilt from memory") {
  const Scratch scratch;
  PersistentStore store(scratch.path());
  must(store.store({"persist.a", "1"}));
  must(store.store({"persist.b", "2"}));
  scratch.write(kFile, "\xff", 0600);
  must(store.store({"persist.b", "2"}));
  CHECK(loadClean(scratch) == Settings{{"persist.a", "1"}, {"persist.b", "2"}});
}

TEST_CASE("an acknowledged set survives SIGKILL at any moment") {
  const Scratch scratch;
  std::mt19937 random(7);
  for (int round = 0; round < 40; ++round) {
    const std::string name = cat("persist.round", round);
    Process writer([&]() -> int {
      PersistentStore store(scratch.path());
      for (int count = 1;; ++count) {
        must(store.store({name, cat(count)}));
        must(writeAll(STDOUT_FILENO, "."));
      }
    });
    REQUIRE(eventually([&] { return !writer.out().empty(); }));
    std::this_thread::sleep_for(std::chrono::microseconds(random() % 5000));
    ::kill(writer.pid(), SIGKILL);
    const size_t acknowledged = writer.wait().out.size();

    const Settings settings = loadClean(scratch);
    REQUIRE(settings.size() == round + 1);
    const std::string& value = settings.back().value;
    CHECK_MESSAGE((value == cat(acknowledged) || value == cat(acknowledged + 1)), value);
    CHECK(namesIn(scratch) == Strings{kFile});
  }
}

TEST_CASE("a full disk gives an error and keeps the old file") {
  const Scratch scratch;
  const std::string outcome = onSmallDisk(scratch.path(), [&] {
    PersistentStore store(scratch.path());
    must(store.store({"persist.a", "old"}));
    const std::string before = scratch.read(kFile);
    fillDisk(scratch.path("filler"));
    const std::string error = errorOf(store.store({"persist.a", "new"}));
    REQUIRE(scratch.read(kFile) == before);
    REQUIRE(namesIn(scratch) == Strings{"filler", kFile});
    ::unlink(scratch.path("filler").c_str());
    must(store.store({"persist.b", "later"}));
    REQUIRE(loadClean(scratch) == Settings{{"persist.a", "old"}, {"persist.b", "later"}});
    return cat(error);
  });
  CHECK_CONTAINS(outcome, "No space left");
}

TEST_CASE("a staged value that a full disk left behind does not undo a later set") {
  const Scratch scratch;
  CHECK(onSmallDisk(scratch.path(), [&] {
          PersistentStore store(scratch.path());
          must(store.store({"next_boot.persist.a", "staged"}));
          fillDisk(scratch.path("filler"));
          REQUIRE(store.load().problems.size() == 1);
          ::unlink(scratch.path("filler").c_str());
          must(store.store({"persist.a", "later"}));
          return loadClean(scratch).at(0).value;
        }) == "later");
}

}  // namespace rc::test
