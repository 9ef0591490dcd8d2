#include "image/policy.h"

#include <algorithm>
#include <cctype>

#include "image/data_files.h"

namespace rc::image {
namespace {

constexpr int kDeepest = 32;

/// A vendor's policy names the platform's types with a version, as init_30_0 or init_202404.
std::string_view withoutVersion(std::string_view name) {
  const size_t end = name.find_last_not_of("0123456789_") + 1;
  const size_t cut = name.size() - std::min<size_t>(name.size(), name.ends_with("_0") ? 5 : 7);
  return cut > 0 && cut >= end && name[cut] == '_' ? name.substr(0, cut) : name;
}

void skipSpaceAndComments(std::string_view& text) {
  while (!text.empty()) {
    if (text.front() == ';') {
      text.remove_prefix(std::min(text.find('\n'), text.size()));
    } else if (std::isspace(static_cast<unsigned char>(text.front()))) {
      text.remove_prefix(1);
    } else {
      return;
    }
  }
}

std::vector<std::string_view> identifiersOf(std::string_view text) {
  const auto isLetter = [](unsigned char c) { return std::isalnum(c) || c == '_'; };
  std::vector<std::string_view> words;
  for (const auto* at = text.begin(); at != text.end();) {
    const auto* begin = std::find_if(at, text.end(), isLetter);
    at = std::find_if_not(begin, text.end(), isLetter);
    if (begin != at) words.emplace_back(begin, at);
  }
  return words;
}

}  // namespace

Policy::Expression Policy::parse(std::string_view& text, int depth) {
  Expression expression;
  if (depth < kDeepest && consumePrefix(text, "(")) {
    for (skipSpaceAndComments(text); !text.empty() && !consumePrefix(text, ")");
         skipSpaceAndComments(text)) {
      expression.items.push_back(parse(text, depth + 1));
    }
    return expression;
  }
  const size_t end = text.find_first_of(text.front() == '"' ? "\"" : " \t\r\n()", 1);
  const size_t length = end == kNowhere ? text.size() : end + (text.front() == '"' ? 1 : 0);
  expression.name = withoutVersion(text.substr(0, length));
  text.remove_prefix(length);
  return expression;
}

void Policy::addCil(std::string_view text) {
  for (skipSpaceAndComments(text); !text.empty(); skipSpaceAndComments(text)) {
    addCilStatement(parse(text, 0));
  }
}

void Policy::addCilStatement(Expression statement) {
  auto& items = statement.items;
  if (items.size() < 2) return;
  const std::string& keyword = items[0].name;
  if (keyword == "type" || keyword == "typealias") {
    types_.insert(items[1].name);
  } else if (keyword == "typeattributeset" && items.size() == 3) {
    attributes_[items[1].name].push_back(std::move(items[2]));
  } else if (keyword == "typetransition" && items.size() >= 5) {
    if (items[1].name == "init" && items[3].name == "process")
      addMember(kEntryPoints, items[2].name);
  } else if (keyword == "allow" && items.size() == 4 && items[3].items.size() == 2) {
    const std::string& kind = items[3].items[0].name;
    const auto& permissions = items[3].items[1].items;
    if (kind == "property_service") setters_.push_back({items[1].name, items[2].name});
    if (kind == "file" && std::ranges::count(permissions, "read", &Expression::name) > 0) {
      readers_.push_back({items[1].name, items[2].name});
    }
  }
}

void Policy::addSource(std::string_view text) {
  // A statement ends with a semicolon, and a macro's call with its bracket.
  std::string code;
  for (const std::string_view line : contentLines(text)) {
    code.append(line.substr(0, line.find('#'))).append(" ");
  }
  std::ranges::replace(code, ')', ';');
  std::ranges::replace(code, '`', ';');
  for (const std::string_view statement : split(code, ';')) {
    addSourceStatement(identifiersOf(statement));
  }
}

void Policy::addSourceStatement(std::span<const std::string_view> words) {
  if (words.size() < 2) return;
  const std::string_view keyword = words[0];
  if (keyword == "get_prop" || keyword == "set_prop" || keyword == "allow") {
    const auto isVendorInit = [](auto word) { return word == "vendor_init" || word == "domain"; };
    if (std::ranges::none_of(words, isVendorInit)) return;
    const bool sets = keyword == "set_prop" || std::ranges::count(words, "property_service") > 0;
    for (const std::string_view target : words.subspan(2)) {
      readers_.push_back({"vendor_init", std::string(target)});
      if (sets) setters_.push_back(readers_.back());
    }
  } else if (keyword == "init_daemon_domain") {
    addMember(kEntryPoints, cat(words[1], "_exec"));
  } else if (keyword == "domain_auto_trans" || keyword == "type_transition") {
    if (words[1] != "init") return;
    for (const std::string_view name : words.subspan(2)) addMember(kEntryPoints, name);
  } else if (keyword == "type" || keyword == "typeattribute" || keyword.ends_with("_prop")) {
    if (keyword != "typeattribute") types_.emplace(words[1]);
    for (const std::string_view attribute : words.subspan(2)) addMember(attribute, words[1]);
  }
}

void Policy::addMember(std::string_view attribute, std::string_view name) {
  attributes_[std::string(attribute)].push_back({std::string(name)});
}

void Policy::gather(const Expression& set, Members& members) const {
  if (set.items.empty() && set.name != "all" && !attributes_.contains(set.name)) {
    members.types.insert(set.name);
  } else if (set.items.empty() || set.items[0].name == "and" || set.items[0].name == "not") {
    members.others.push_back(&set);
  } else {
    for (const Expression& item : set.items) gather(item, members);
  }
}

bool Policy::holds(std::string_view name, std::string_view type) const {
  const std::lock_guard lock(answers_->mutex);
  return holds(name, type, 0);
}

bool Policy::holds(std::string_view name, std::string_view type, int depth) const {
  if (name == type) return true;
  const auto sets = attributes_.find(name);
  if (sets == attributes_.end() || depth > kDeepest) return false;
  const auto [entry, isFirst] = answers_->members.try_emplace(sets->first);
  Members& members = entry->second;
  if (isFirst) {
    for (const Expression& set : sets->second) gather(set, members);
  }
  if (members.types.contains(type)) return true;
  if (members.others.empty()) return false;

  const std::string question = cat(name, ' ', type);
  StringMap<bool>& known = answers_->holds;
  if (const auto [earlier, isNew] = known.try_emplace(question); !isNew) return earlier->second;
  const bool answer = std::ranges::any_of(
      members.others, [&](const Expression* set) { return holds(*set, type, depth + 1); });
  return known[question] = answer;
}

bool Policy::holds(const Expression& set, std::string_view type, int depth) const {
  if (set.items.empty()) return set.name == "all" || holds(set.name, type, depth);
  const auto holdsType = [&](const Expression& item) { return holds(item, type, depth); };
  const auto operands = std::span(set.items).subspan(1);
  if (set.items[0].name == "and") return std::ranges::all_of(operands, holdsType);
  if (set.items[0].name == "not") return std::ranges::none_of(operands, holdsType);
  return std::ranges::any_of(set.items, holdsType);
}

/// Only the platform's few labels are asked about, but each of them often.
bool Policy::isGranted(const std::vector<Grant>& grants, std::string_view type) const {
  const std::lock_guard lock(answers_->mutex);
  const auto [answer, isNew] = answers_->granted.try_emplace({&grants, std::string(type)});
  if (!isNew) return answer->second;
  return answer->second = std::ranges::any_of(grants, [&](const Grant& grant) {
           return holds(grant.target, type, 0) &&
                  (grant.source == "domain" || holds(grant.source, "vendor_init", 0));
         });
}

}  // namespace rc::image
