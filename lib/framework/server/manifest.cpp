#include "framework/server/manifest.h"

#include <algorithm>

#include "framework/config.h"
#include "framework/registry/service_name.h"
#include "property/rules.h"

namespace rc::framework {
namespace {

Expected<Stage> parseStage(const std::string& word) {
  if (word == "bootstrap") return Stage::Bootstrap;
  if (word == "core") return Stage::Core;
  if (word == "other") return Stage::Other;
  return fail(quote(word), " is not a stage: expected bootstrap, core or other");
}

bool startsCondition(const std::string& word) { return word == "if" || word == "unless"; }

Expected<Condition> parseCondition(const std::string& keyword, const std::string& word) {
  Condition condition{.wanted = keyword == "if", .text = cat(keyword, ' ', word)};
  if (word == "factory-test") {
    condition.test = Condition::Test::FactoryTest;
  } else if (word == "core-only") {
    condition.test = Condition::Test::CoreOnly;
  } else {
    const size_t equals = word.find('=');
    condition.test =
        equals == std::string::npos ? Condition::Test::IsTrue : Condition::Test::Equals;
    condition.property = word.substr(0, equals);
    if (equals != std::string::npos) condition.value = word.substr(equals + 1);
    if (!property::isLegalName(condition.property)) {
      return fail(quote(condition.property), " is not the name of a property");
    }
  }
  return condition;
}

Expected<ServiceEntry> parseEntry(const Words& words) {
  const auto stage = parseStage(words[0]);
  if (!stage) return Failure(stage.error());
  if (words.size() < 2) return fail("the service has no name");
  RC_TRY(checkServiceName(words[1]));

  ServiceEntry entry{.stage = *stage, .name = words[1]};
  size_t next = 2;
  if (next < words.size() && !startsCondition(words[next])) entry.library = words[next++];
  for (; next < words.size(); next += 2) {
    if (!startsCondition(words[next])) {
      return fail("expected 'if' or 'unless', not ", quote(words[next]));
    }
    if (next + 1 == words.size()) return fail(quote(words[next]), " needs a condition");
    auto condition = parseCondition(words[next], words[next + 1]);
    if (!condition) return Failure(condition.error());
    entry.conditions.push_back(std::move(*condition));
  }
  return entry;
}

}  // namespace

Expected<std::vector<ServiceEntry>> readServiceManifest(const std::string& path) {
  std::vector<ServiceEntry> entries;
  RC_TRY(readConfig(path, [&](const Words& words) -> Expected<void> {
    auto entry = parseEntry(words);
    if (!entry) return Failure(entry.error());
    if (std::ranges::count(entries, entry->name, &ServiceEntry::name) != 0) {
      return fail(quote(entry->name), " is listed twice");
    }
    entries.push_back(std::move(*entry));
    return {};
  }));
  return entries;
}

}  // namespace rc::framework
