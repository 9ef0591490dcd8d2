#include "lint/reporter.h"

namespace rc::lint {

Reporter::Finding Reporter::inLine(const SourceFile& file, std::string_view line,
                                   std::string_view word, std::string message) {
  const auto rangeOf = [&](std::string_view piece) {
    const auto begin = static_cast<uint32_t>(piece.data() - file.text().data());
    return SourceRange{begin, begin + static_cast<uint32_t>(piece.size())};
  };
  return add(file, rangeOf(line), rangeOf(word), std::move(message));
}

Reporter::Finding Reporter::add(const SourceFile& file, SourceRange statement, SourceRange range,
                                std::string message) {
  return Finding(findings_.emplace_back(Diagnostic{.rule = rule_.name,
                                                   .severity = rule_.severity,
                                                   .file = &file,
                                                   .range = range,
                                                   .statement = statement,
                                                   .message = std::move(message)}));
}

}  // namespace rc::lint
