#include "language/ids.h"

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <cstdlib>

#include "language/dialect.h"
#include "support/spelling.h"
#include "support/text.h"

namespace rc::language {
namespace {

struct BuiltIn {
  std::string_view name;
  uint32_t id;
  int firstApi;
  int lastApi = kNewestApi;
};

constexpr BuiltIn kBuiltIns[] = {
#include "language/android_ids.def"
};

constexpr uint32_t kFirstOem = 2900;
constexpr uint32_t kEverybody = 9997;
constexpr uint32_t kFirstApp = 10000;
constexpr uint32_t kFirstIsolated = 90000;
constexpr uint32_t kIdsPerUser = 100000;
constexpr uint32_t kLastUser = 1000;

bool hasPartitionPrefix(std::string_view name) {
  constexpr std::string_view kPrefixes[] = {"system_", "vendor_", "odm_", "product_"};
  return std::ranges::any_of(kPrefixes, [&](auto prefix) { return name.starts_with(prefix); });
}

std::optional<uint32_t> decimal(std::string_view text, uint32_t max) {
  if (text.find_first_not_of("0123456789") != std::string_view::npos) return std::nullopt;
  return parseInt(text, 0, max);
}

/// The N of oem_N. Bionic does not look at what follows it.
std::optional<uint32_t> oemNumber(std::string_view name) {
  if (!consumePrefix(name, "oem_")) return std::nullopt;
  return decimal(name.substr(0, name.find_first_not_of("0123456789")), UINT32_MAX);
}

}  // namespace

Ids::Ids(int api) : api_(api) {
  for (const BuiltIn& entry : kBuiltIns) {
    if (api >= entry.firstApi && api <= entry.lastApi) add(entry.name, Id{entry.id});
  }
}

void Ids::addFile(std::string_view text) {
  for (const std::string_view line : split(text, '\n')) {
    const auto columns = split(trim(line), ':');
    if (columns.size() < 3) continue;
    if (const auto id = decimal(columns[2], UINT32_MAX)) add(columns[0], Id{*id});
  }
}

std::optional<Id> Ids::decode(std::string_view word) const {
  if (word.empty() || !std::isalpha(static_cast<unsigned char>(word.front()))) {
    errno = 0;
    const auto number = std::strtoull(std::string(word).c_str(), nullptr, 0);
    if (errno == ERANGE) return std::nullopt;
    return Id{static_cast<uint32_t>(number)};
  }
  if (const auto found = named_.find(word); found != named_.end()) return found->second;
  if (const auto id = oemId(word)) return id;
  if (const auto id = appId(word)) return id;
  // AOSP's build check takes any oem_N, and a partition's file may define the name.
  if (assumePartitionNames_ && (hasPartitionPrefix(word) || oemNumber(word))) return Id{kFirstOem};
  return std::nullopt;
}

std::optional<Id> Ids::oemId(std::string_view name) const {
  if (api_ < 24) return std::nullopt;
  // Devices launched since API 29 take only 2900-2999 and 5000-5999, but upgraded ones take all.
  const auto id = oemNumber(name);
  if (!id || *id < kFirstOem || *id >= kEverybody) return std::nullopt;
  return Id{*id};
}

std::optional<Id> Ids::appId(std::string_view name) const {
  const size_t underscore = name.find('_');
  if (api_ < 24 || !name.starts_with('u') || underscore == std::string_view::npos)
    return std::nullopt;
  const auto user = decimal(name.substr(1, underscore - 1), kLastUser);
  std::string_view app = name.substr(underscore + 1);
  if (!user) return std::nullopt;

  const auto within = [&](uint32_t id) { return Id{*user * kIdsPerUser + id}; };
  if (const auto found = named_.find(app); found != named_.end()) {
    return within(static_cast<uint32_t>(found->second));
  }
  const bool isolated = consumePrefix(app, "i");
  if (!isolated && !consumePrefix(app, "a")) return std::nullopt;
  const uint32_t first = isolated ? kFirstIsolated : kFirstApp;
  const auto number = decimal(app, kIdsPerUser - 1 - first);
  return number ? std::optional(within(first + *number)) : std::nullopt;
}

std::optional<std::string> Ids::levelsOf(std::string_view name) {
  const auto* found = std::ranges::find(kBuiltIns, name, &BuiltIn::name);
  if (found == std::end(kBuiltIns)) return std::nullopt;
  return cat("from API ", found->firstApi,
             found->lastApi == kNewestApi ? "" : cat(" to ", found->lastApi));
}

std::optional<std::string_view> Ids::closestName(std::string_view word) const {
  std::vector<std::string_view> names;
  names.reserve(named_.size());
  for (const auto& entry : named_) names.emplace_back(entry.first);
  std::ranges::sort(names);
  return closestSpelling(word, names);
}

}  // namespace rc::language
