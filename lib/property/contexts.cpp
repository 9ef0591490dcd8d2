#include "property/contexts.h"

#include <algorithm>
#include <array>
#include <climits>
#include <cstdlib>
#include <functional>
#include <utility>

#include "property/paths.h"
#include "property/trie_builder.h"

namespace rc::property {
namespace {

bool isBool(std::string_view value) {
  return value == "true" || value == "false" || value == "1" || value == "0";
}

bool isInt(std::string_view value) { return parseInt(value, INT64_MIN, INT64_MAX).has_value(); }

bool isUint(std::string_view value) {
  return !value.starts_with('-') && parseUnsigned(value).has_value();
}

bool isDouble(std::string_view value) {
  const std::string text(value);
  char* end = nullptr;
  errno = 0;
  std::strtod(text.c_str(), &end);
  return errno == 0 && end != text.c_str() && *end == '\0';
}

bool isSize(std::string_view value) {
  return value.size() > 1 && value.find_first_not_of("0123456789") == value.size() - 1 &&
         contains("gkm", value.substr(value.size() - 1));
}

struct PlainType {
  std::string_view name;
  bool (*accepts)(std::string_view value);
};

constexpr std::array<PlainType, 6> kPlainTypes{{
    {"string", [](std::string_view) { return true; }},
    {"bool", isBool},
    {"int", isInt},
    {"uint", isUint},
    {"double", isDouble},
    {"size", isSize},
}};

const PlainType* findPlainType(std::string_view name) {
  const auto found = std::ranges::find(kPlainTypes, name, &PlainType::name);
  return found == kPlainTypes.end() ? nullptr : &*found;
}

bool accepts(std::string_view type, std::string_view value) {
  if (const PlainType* plain = findPlainType(type)) return plain->accepts(value);
  const auto words = fields(type);
  return std::find(words.begin() + 1, words.end(), value) != words.end();
}

/// Each context is the name of a file beside property_info.
bool canNameArea(std::string_view context) {
  return !contains(context, "/") && context.size() <= NAME_MAX && context != "." &&
         context != ".." && context != kInfoFile && context != kSerialFile;
}

using RuleWords = std::vector<std::string_view>;

Expected<void> checkRule(std::string_view line, const RuleWords& words) {
  if (line.find('\0') != std::string_view::npos) return fail("the line holds a NUL byte");
  const std::string_view name = words[0];
  if (words.size() < 2) return fail(quote(name), " has no context");
  if (!canNameArea(words[1])) return fail(quote(words[1]), " cannot be a context");
  if (std::cmp_greater_equal(std::ranges::count(name, '.'), TrieBuilder::kMostPieces)) {
    return fail(quote(name), " has more than ", TrieBuilder::kMostPieces, " parts");
  }
  return {};
}

/// Gives `take` each line that has a usable name and context.
void forEachRule(std::span<const ContextsFile> files, std::vector<std::string>& problems,
                 const std::function<Expected<void>(const RuleWords&)>& take) {
  for (const ContextsFile& file : files) {
    size_t number = 0;
    for (const std::string_view line : split(file.text, '\n')) {
      ++number;
      const RuleWords words = fields(line);
      if (words.empty() || words[0].starts_with('#')) continue;
      auto taken = checkRule(line, words);
      if (taken) taken = take(words);
      if (!taken) problems.push_back(cat(file.path, ':', number, ": ", taken.error().message));
    }
  }
}

Expected<void> addRule(TrieBuilder& builder, const RuleWords& words, bool requireMatchKind) {
  const std::string_view name = words[0];
  const std::string_view kind = words.size() > 2 ? words[2] : "prefix";
  if (requireMatchKind && kind != "exact" && kind != "prefix") {
    return fail("expected 'exact' or 'prefix' after the context, not ", quote(kind));
  }
  const std::string type = join(std::span(words).subspan(std::min<size_t>(3, words.size())), " ");
  if (!type.empty() && !findPlainType(type) && !type.starts_with("enum ")) {
    return fail(quote(type),
                " is not a type: use string, bool, int, uint, double, size, or enum with values");
  }
  const auto match = kind == "exact" ? TrieBuilder::Match::Exact : TrieBuilder::Match::Prefix;
  if (!builder.add(name, match, {words[1], type})) {
    return fail(quote(name), " has such a rule already; Android's init does not boot with both");
  }
  return {};
}

constexpr TrieBuilder::Rule kFallback{kDefaultContext, kDefaultType};

TrieReader readerOf(std::string trie) {
  return TrieReader::parse(std::move(trie), TrieReader::Writer::Ours).value();
}

}  // namespace

Contexts::Contexts() : trie_(readerOf(TrieBuilder(kFallback).serialize())) {}

Contexts Contexts::build(std::span<const ContextsFile> files, bool requireMatchKind,
                         std::vector<std::string>& problems) {
  TrieBuilder builder(kFallback);
  forEachRule(files, problems,
              [&](const RuleWords& words) { return addRule(builder, words, requireMatchKind); });
  return {readerOf(builder.serialize()), !files.empty()};
}

Contexts Contexts::buildFromPrefixes(std::span<const ContextsFile> files,
                                     std::vector<std::string>& problems) {
  TrieBuilder::Rule fallback = kFallback;
  std::vector<RuleWords> rules;
  forEachRule(files, problems, [&](const RuleWords& words) {
    if (words[0].starts_with('*')) {
      fallback.context = words[1];
    } else {
      rules.push_back(words);
    }
    return Expected<void>();
  });
  TrieBuilder builder(fallback);
  for (const RuleWords& words : rules)
    builder.add(words[0], TrieBuilder::Match::Prefix, {words[1]});
  return {readerOf(builder.serialize()), !files.empty()};
}

Expected<Contexts> Contexts::parse(std::string bytes) {
  auto trie = TrieReader::parse(std::move(bytes));
  RC_TRY(trie);
  return Contexts(std::move(*trie), true);
}

SetResult Contexts::checkType(std::string_view name, std::string_view value) const {
  if (value.empty() || isControl(name)) return {};
  const std::string_view type = lookup(name).type;
  if (accepts(type, value)) return {};
  return refuse(Status::InvalidValue,
                cat(quote(value), " is not of the property's declared type, ", quote(type)));
}

}  // namespace rc::property
