#include "lint/manual.h"

#include <algorithm>

namespace rc::lint {
namespace {

std::string wrapped(std::string_view paragraph, size_t width) {
  std::string text;
  size_t column = 0;
  for (const std::string_view word : fields(paragraph)) {
    if (column > 0) {
      const bool fits = column + 1 + word.size() <= width;
      text += fits ? ' ' : '\n';
      column = fits ? column + 1 : 0;
    }
    text += word;
    column += word.size();
  }
  return text + '\n';
}

std::string indented(std::string_view example) {
  std::string text;
  for (const std::string_view line : split(trim(example), '\n')) {
    text += cat(line.empty() ? "" : "    ", line, '\n');
  }
  return text;
}

std::string body(const Rule& rule, size_t width) {
  return cat(wrapped(cat(rule.summary, ' ', rule.explanation), width), "\nWrong:\n\n",
             indented(rule.bad), "\nRight:\n\n", indented(rule.good));
}

std::string traitsOf(const Rule& rule) {
  return cat(nameOf(rule.severity), rule.fixes ? ", has a fix" : "",
             rule.aboutRcexec ? ", only with --unsupported" : "");
}

}  // namespace

std::string explain(const Rule& rule) {
  return cat(rule.name, " (", traitsOf(rule), ")\n\n", body(rule, 80));
}

std::string listRules() {
  size_t width = 0;
  for (const Rule& rule : allRules()) width = std::max(width, rule.name.size());
  const auto padded = [](std::string_view text, size_t size) {
    return cat(text, std::string(size + 2 - text.size(), ' '));
  };
  std::string text;
  for (const Rule& rule : allRules()) {
    text += cat(padded(rule.name, width), padded(nameOf(rule.severity), 7), rule.summary, '\n');
  }
  return text;
}

std::string rulesManual() {
  constexpr size_t kWidth = 100;
  std::string text = cat(
      "# The rules of rclint\n\n"
      "<!-- Written by `rclint --rules-manual` from lib/lint/rules: do not edit. -->\n\n",
      wrapped(cat("The severity is that of a rule's usual finding. Where a finding is less certain "
                  "or less harmful, it is a note. [rclint.md](rclint.md) says how to switch rules "
                  "off. An example is a script in `/vendor/etc/init` at API ",
                  kExampleApi,
                  ", or the files of an image, each below a line `--- PATH`. `<BOM>`, `<CR>`, "
                  "`<NBSP>` and `<NUL>` stand for those characters."),
              kWidth),
      "\n| rule | severity | finds |\n| --- | --- | --- |\n");
  for (const Rule& rule : allRules()) {
    text += cat("| [", rule.name, "](#", rule.name, ") | ", traitsOf(rule), " | ", rule.summary,
                " |\n");
  }
  for (const Rule& rule : allRules()) text += cat("\n## ", rule.name, "\n\n", body(rule, kWidth));
  return text;
}

}  // namespace rc::lint
