#include "selinux/app_labels.h"

#include <fnmatch.h>

#include <algorithm>
#include <tuple>

#include "support/files.h"

namespace rc::selinux {
namespace {

constexpr uint32_t kFirstAppUid = 10000;

/// A directory that holds one for each package.
struct DataHome {
  const char* pattern;
  size_t userPart;  ///< Among the parts of its path. 0 if it is the first user's.
};

constexpr DataHome kDataHomes[] = {{"/data/data", 0},
                                   {"/data/user/*", 3},
                                   {"/data/user_de/*", 3},
                                   {"/data/storage_area/*", 3},
                                   {"/data/misc_[cd]e/*/sdksandbox", 3},
                                   {"/mnt/expand/*/user/*", 5},
                                   {"/mnt/expand/*/user_de/*", 5},
                                   {"/mnt/expand/*/misc_[cd]e/*/sdksandbox", 5}};

/// A selector that is true or false, and the trait of a package that it asks about.
struct Switch {
  std::string_view key;
  std::string_view trait;
  bool falseUnlessGiven;
};

constexpr Switch kSwitches[] = {{"isephemeralapp", "ephemeralapp", false},
                                {"isprivapp", "privapp", false},
                                {"issystemserver", "systemserver", true},
                                {"fromrunas", "fromrunas", true},
                                {"isisolatedcomputeapp", "isolatedcomputeapp", true},
                                {"issdksandboxaudit", "issdksandboxaudit", true},
                                {"issdksandboxnext", "issdksandboxnext", true}};

const DataHome* dataHomeOf(const std::string& path) {
  const auto* found = std::ranges::find_if(kDataHomes, [&](const DataHome& home) {
    return ::fnmatch(home.pattern, path.c_str(), FNM_PATHNAME | FNM_LEADING_DIR) == 0;
  });
  return found == std::end(kDataHomes) ? nullptr : found;
}

std::string_view valueIn(const auto& rule, std::string_view key) {
  const auto found = rule.find(key);
  return found == rule.end() ? std::string_view() : found->second;
}

/// A selector is absent, a name, or a prefix and a star.
bool selectsName(std::string_view selector, std::string_view name) {
  if (!selector.ends_with('*')) return selector.empty() || lowerCase(selector) == lowerCase(name);
  return lowerCase(name).starts_with(lowerCase(selector.substr(0, selector.size() - 1)));
}

auto specificity(const auto& rule) {
  const auto ofName = [&](std::string_view key) {
    const std::string_view selector = valueIn(rule, key);
    return selector.empty() || selector.ends_with('*') ? selector.size() : SIZE_MAX;
  };
  return std::tuple(rule.contains("isephemeralapp"), ofName("user"), rule.contains("seinfo"),
                    ofName("name"), rule.contains("isprivapp"),
                    parseInt(valueIn(rule, "mintargetsdkversion")).value_or(0));
}

/// Two categories stand for the two bytes of an id.
std::string categoriesOf(uint32_t id, uint32_t first) {
  return cat('c', first + (id & 0xff), ",c", first + 256 + (id >> 8 & 0xff));
}

}  // namespace

bool holdsApplicationData(const std::string& path) { return dataHomeOf(path) != nullptr; }

std::optional<PackageOfUser> packageOwning(const std::string& path) {
  const DataHome* home = dataHomeOf(path);
  if (!home) return std::nullopt;
  const auto parts = split(path, '/');
  const size_t packagePart = split(home->pattern, '/').size();
  const auto user = home->userPart == 0 ? 0 : parseInt(parts[home->userPart], 0, 1000);
  if (!user || parts.size() <= packagePart) return std::nullopt;
  return PackageOfUser{std::string(parts[packagePart]), static_cast<uint32_t>(*user)};
}

AppLabels::AppLabels(std::string_view rules, std::string_view packages, int api) : ids_(api) {
  for (const std::string_view line : split(rules, '\n')) {
    Rule rule;
    for (const std::string_view word : fields(line.substr(0, line.find('#')))) {
      const size_t equals = word.find('=');
      rule[lowerCase(word.substr(0, equals))] = word.substr(equals + 1);
    }
    if (rule.contains("type")) rules_.push_back(std::move(rule));
  }
  std::ranges::stable_sort(rules_, std::greater(),
                           [](const Rule& rule) { return specificity(rule); });
  for (const std::string_view line : split(packages, '\n')) {
    const auto words = fields(line);
    const auto uid = words.size() >= 6 ? parseInt(words[1], 0) : std::nullopt;
    if (uid) packages_.emplace(words[0], Package{static_cast<uint32_t>(*uid), lowerCase(words[4])});
  }
}

AppLabels AppLabels::ofImage(int api) {
  std::string rules;
  for (const char* path :
       {"/seapp_contexts", "/system/etc/selinux/plat_seapp_contexts",
        "/system_ext/etc/selinux/system_ext_seapp_contexts",
        "/product/etc/selinux/product_seapp_contexts", "/vendor/etc/selinux/nonplat_seapp_contexts",
        "/vendor/etc/selinux/vendor_seapp_contexts", "/odm/etc/selinux/odm_seapp_contexts"}) {
    rules += readFile(path).value_or("") + '\n';
  }
  return {rules, readFile("/data/system/packages.list").value_or(""), api};
}

bool AppLabels::selects(const Rule& rule, std::string_view name, const Package& package) const {
  const auto info = split(package.info, ':');
  for (const auto& [key, trait, falseUnlessGiven] : kSwitches) {
    const bool has = std::find(info.begin() + 1, info.end(), trait) != info.end();
    if ((falseUnlessGiven || rule.contains(key)) &&
        has != (lowerCase(valueIn(rule, key)) == "true"))
      return false;
  }
  int64_t target = 0;
  for (std::string_view trait : info) {
    if (consumePrefix(trait, "targetsdkversion=")) target = parseInt(trait).value_or(0);
  }
  const std::string_view user = valueIn(rule, "user");
  const bool isUsers = package.uid >= kFirstAppUid
                           ? selectsName(user, "_app")
                           : user.empty() || (!user.starts_with('_') &&
                                              ids_.decode(user) == language::Id{package.uid});
  return isUsers && selectsName(valueIn(rule, "seinfo"), info.front()) &&
         selectsName(valueIn(rule, "name"), name) &&
         parseInt(valueIn(rule, "mintargetsdkversion")).value_or(0) <= target;
}

Expected<std::string> AppLabels::contextOf(const PackageOfUser& owner,
                                           const std::string& plain) const {
  const auto installed = packages_.find(owner.package);
  if (installed == packages_.end()) return fail("packages.list has no ", quote(owner.package));
  const Package& package = installed->second;
  const auto rule = std::ranges::find_if(
      rules_, [&](const Rule& each) { return selects(each, owner.package, package); });
  const auto parts = split(plain, ':');
  if (rule == rules_.end() || parts.size() < 4) return plain;

  const std::string from = lowerCase(valueIn(*rule, "levelfrom"));
  std::vector<std::string> categories;
  if (from == "app" || from == "all") {
    const bool isApp = package.uid >= kFirstAppUid;
    categories.push_back(categoriesOf(package.uid - (isApp ? kFirstAppUid : 0), 0));
  }
  if (from == "user" || from == "all") categories.push_back(categoriesOf(owner.user, 512));
  const std::string level = !categories.empty() ? "s0:" + join(categories, ",")
                            : rule->contains("level")
                                ? rule->at("level")
                                : plain.substr(parts[3].data() - plain.data());
  return cat(parts[0], ':', parts[1], ':', rule->at("type"), ':', level);
}

}  // namespace rc::selinux
