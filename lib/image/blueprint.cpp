#include "image/blueprint.h"

#include <algorithm>
#include <cctype>
#include <utility>

#include "support/text.h"

namespace rc::image::blueprint {
namespace {

using Values = std::vector<std::string>;

/// Of all that a file's variables stand for. `a += a` doubles it.
constexpr size_t kMostBytesCopied = size_t{16} << 20;

bool isNameCharacter(unsigned char c) { return std::isalnum(c) || c == '_'; }

class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text) { advance(); }

  std::vector<Module> run() {
    std::vector<Module> modules;
    while (!token_.empty()) {
      std::string name(advance());
      if (accept("{")) {
        modules.push_back(module(std::move(name)));
      } else if (const bool appends = accept("+"); accept("=")) {
        Values added = value();
        Values& variable = variables_[name];
        if (!appends) variable.clear();
        variable.insert(variable.end(), added.begin(), added.end());
      }
    }
    return modules;
  }

 private:
  void skipPast(std::string_view end) {
    const size_t at = text_.find(end);
    text_.remove_prefix(at == std::string_view::npos ? text_.size() : at + end.size());
  }

  size_t tokenLength() const {
    if (!text_.starts_with('"')) {
      return std::max<size_t>(std::ranges::find_if_not(text_, isNameCharacter) - text_.begin(), 1);
    }
    size_t end = 1;
    while (end < text_.size() && text_[end] != '"') end += text_[end] == '\\' ? 2 : 1;
    return end + 1;
  }

  /// Returns the token that it leaves behind.
  std::string_view advance() {
    for (text_ = trim(text_); text_.starts_with("//") || text_.starts_with("/*");) {
      skipPast(text_[1] == '/' ? "\n" : "*/");
      text_ = trim(text_);
    }
    if (!text_.empty() && static_cast<unsigned char>(text_.front()) >= 0x80) {
      // Outside a string, it can only be a space that was pasted in.
      text_ = trim(text_.substr(
          std::ranges::find_if(text_, [](char c) { return (c & 0x80) == 0; }) - text_.begin()));
    }
    const std::string_view next = text_.substr(0, tokenLength());
    text_.remove_prefix(next.size());
    return std::exchange(token_, next);
  }

  bool accept(std::string_view token) { return token_ == token && !advance().empty(); }

  void skipBrackets() {
    for (int depth = 1; depth > 0 && !token_.empty();) {
      const std::string_view token = advance();
      if (token == "{" || token == "(") ++depth;
      if (token == "}" || token == ")") --depth;
    }
  }

  void term(Values& values) {
    const std::string_view token = advance();
    if (token == "{" || (token == "select" && accept("("))) {
      skipBrackets();
    } else if (token.size() >= 2 && token.starts_with('"')) {
      values.emplace_back(token.substr(1, token.size() - 2));
    } else if (token == "true" || token == "false") {
      values.emplace_back(token);
    } else if (const auto variable = variables_.find(token); variable != variables_.end()) {
      for (const std::string& each : variable->second) {
        if (copied_ > kMostBytesCopied) break;
        copied_ += sizeof(std::string) + each.size();
        values.push_back(each);
      }
    }
  }

  Values value() {
    Values values;
    do {
      if (!accept("[")) {
        term(values);
        continue;
      }
      while (!token_.empty() && !accept("]")) term(values);
    } while (accept("+"));
    return values;
  }

  Module module(std::string type) {
    Module module{std::move(type)};
    while (!token_.empty() && !accept("}")) {
      const std::string name(advance());
      if (accept(":")) module.properties[name] = value();
    }
    return module;
  }

  std::string_view text_;
  std::string_view token_;
  StringMap<Values> variables_;
  size_t copied_ = 0;
};

}  // namespace

const Values& Module::list(std::string_view name) const {
  static const Values kNone;
  const auto found = properties.find(name);
  return found == properties.end() ? kNone : found->second;
}

std::string_view Module::text(std::string_view name) const {
  const Values& values = list(name);
  return values.size() == 1 ? std::string_view(values.front()) : "";
}

std::vector<Module> parse(std::string_view text) { return Parser(text).run(); }

}  // namespace rc::image::blueprint
