#include "image/makefile.h"

#include <algorithm>
#include <span>

#include "support/text.h"

namespace rc::image::make {
namespace {

constexpr int kDeepest = 16;
constexpr size_t kLongestValue = 1 << 20;
constexpr size_t kMostConditions = 64;

/// With folded lines joined and comments removed.
std::vector<std::string> logicalLines(std::string_view text) {
  std::vector<std::string> lines(1);
  for (std::string_view line : split(text, '\n')) {
    line = trim(line);
    const bool folded = line.ends_with('\\');
    lines.back().append(line.substr(0, line.size() - (folded ? 1 : 0))).append(" ");
    if (!folded) lines.emplace_back();
  }
  for (std::string& line : lines) line = trim(std::string_view(line).substr(0, line.find('#')));
  return lines;
}

/// The index of the first of `wanted` that is outside any brackets.
size_t findOutside(std::string_view text, std::string_view wanted) {
  int depth = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (depth == 0 && contains(wanted, text.substr(i, 1))) return i;
    if (text[i] == '(' || text[i] == '{') ++depth;
    if (text[i] == ')' || text[i] == '}') --depth;
  }
  return kNowhere;
}

std::vector<std::string_view> argumentsOf(std::string_view text) {
  std::vector<std::string_view> arguments;
  for (size_t comma = 0; (comma = findOutside(text, ",")) != kNowhere;) {
    arguments.push_back(trim(text.substr(0, comma)));
    text.remove_prefix(comma + 1);
  }
  arguments.push_back(trim(text));
  return arguments;
}

std::optional<Statement> readStatement(std::string_view line) {
  if (consumePrefix(line, "include ") || consumePrefix(line, "-include ")) {
    return Statement{Statement::Kind::Include, {}, std::string(trim(line))};
  }
  if (line.starts_with("$(call inherit-product") && line.ends_with(')')) {
    const auto arguments = argumentsOf(line.substr(2, line.size() - 3));
    return Statement{Statement::Kind::Include, {}, std::string(arguments.back())};
  }
  const size_t equals = findOutside(line, "=");
  if (equals == kNowhere || equals == 0) return std::nullopt;
  const auto names = fields(line.substr(0, line.find_last_not_of(":+?=", equals) + 1));
  if (names.empty()) return std::nullopt;
  std::string_view text = trim(line.substr(equals + 1));
  const bool appends =
      line[equals - 1] == '+' || consumePrefix(text, cat("$(", names.back(), ") "));
  return Statement{appends ? Statement::Kind::Append : Statement::Kind::Set,
                   std::string(names.back()), std::string(trim(text))};
}

}  // namespace

void Allowance::spendOn(const Variant& conditions) {
  constexpr size_t kOverhead = 128;
  spend(kOverhead);
  for (const Choice& choice : conditions) spend(kOverhead + choice.question.size());
}

std::vector<Statement> parse(std::string_view text, std::string_view name, Allowance& allowance) {
  std::vector<Statement> statements;
  Variant conditions;
  size_t conditionCount = 0;
  bool inDefine = false;
  for (const std::string& line : logicalLines(text)) {
    const std::string_view first = std::string_view(line).substr(0, line.find_first_of(" \t("));
    if (inDefine || first == "define") {
      inDefine = first != "endef";
    } else if (first == "ifeq" || first == "ifneq" || first == "ifdef" || first == "ifndef") {
      conditions.push_back({cat(name, '#', ++conditionCount), "if", true});
    } else if (first == "else" && !conditions.empty()) {
      conditions.back().answer = cat("else ", ++conditionCount);
    } else if (first == "endif" && !conditions.empty()) {
      conditions.pop_back();
    } else if (auto statement = readStatement(line)) {
      const auto kept = std::span(conditions).first(std::min(conditions.size(), kMostConditions));
      statement->conditions.assign(kept.begin(), kept.end());
      allowance.spendOn(statement->conditions);
      if (allowance.isUsedUp()) break;
      statements.push_back(std::move(*statement));
    }
  }
  return statements;
}

void Scope::set(std::string_view name, std::string value) {
  values_[std::string(name)] = std::move(value);
}

void Scope::run(const Statement& assignment) {
  std::string value = expand(assignment.text);
  std::string& current = values_[assignment.variable];
  const bool appends = assignment.kind == Statement::Kind::Append && !current.empty();
  if (appends) {
    current.append(" ").append(value);
  } else {
    current = std::move(value);
  }
  if (current.size() > kLongestValue) current = kUnknown;
}

void Scope::clearModule() {
  std::erase_if(values_, [](const auto& entry) {
    return entry.first.starts_with("LOCAL_") && entry.first != "LOCAL_PATH";
  });
}

const std::string* Scope::find(std::string_view name) const {
  if (const auto found = values_.find(name); found != values_.end()) return &found->second;
  return outer_ ? outer_->find(name) : nullptr;
}

std::string_view Scope::get(std::string_view name) const {
  const std::string* value = find(name);
  return value ? std::string_view(*value) : "";
}

std::string Scope::expand(std::string_view text) const {
  std::string result = allowance_->isUsedUp() ? std::string{kUnknown} : expand(text, 0);
  allowance_->spend(result.size());
  return result;
}

std::string Scope::expand(std::string_view text, int depth) const {
  std::string result;
  while (depth < kDeepest && result.size() <= kLongestValue) {
    const size_t dollar = text.find('$');
    result += text.substr(0, dollar);
    if (dollar == kNowhere) return result;
    text.remove_prefix(dollar + 1);
    if (!consumePrefix(text, "(") && !consumePrefix(text, "{")) {
      result += kUnknown;
      continue;
    }
    const size_t close = findOutside(text, ")}");
    if (close == kNowhere) break;
    result += evaluate(text.substr(0, close), depth + 1);
    text.remove_prefix(close + 1);
  }
  return {kUnknown};
}

std::string Scope::evaluate(std::string_view reference, int depth) const {
  if (consumePrefix(reference, "strip ")) return expand(trim(reference), depth);
  if (consumePrefix(reference, "call ")) {
    const auto arguments = argumentsOf(reference);
    if (arguments[0] == "my-dir") return std::string(get("call my-dir"));
    if (arguments[0] == "find-copy-subdir-files" && arguments.size() == 4) {
      // As SOURCE/PATTERN:DESTINATION/, which is for the caller to match against its files.
      return cat(expand(arguments[2], depth), '/', expand(arguments[1], depth), ':',
                 expand(arguments[3], depth), '/');
    }
  }
  const std::string* value = find(expand(reference, depth));
  return value ? *value : std::string{kUnknown};
}

}  // namespace rc::image::make
