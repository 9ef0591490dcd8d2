#include <algorithm>

#include "report/formats.h"

namespace rc::report {
namespace {

/// Of text that is safe to print. XML also forbids the two last code points of the basic plane.
std::string escaped(std::string_view text) {
  std::string xml;
  while (!text.empty()) {
    if (consumePrefix(text, "\uFFFE") || consumePrefix(text, "\uFFFF")) {
      xml += "\uFFFD";
      continue;
    }
    const char c = text.front();
    xml += contains("<>&\"", {&c, 1}) ? cat("&#", int{c}, ';') : cat(c);
    text.remove_prefix(1);
  }
  return xml;
}

}  // namespace

std::string junit(std::span<const analysis::Verdict> verdicts, std::string_view suite) {
  const std::string name = escaped(printable(suite));
  const size_t failures =
      verdicts.size() - std::ranges::count_if(verdicts, &analysis::Verdict::held);
  std::string xml =
      cat("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n<testsuite name=\"", name,
          "\" tests=\"", verdicts.size(), "\" failures=\"", failures, "\">\n");
  for (const analysis::Verdict& verdict : verdicts) {
    xml += cat("  <testcase classname=\"", name, "\" name=\"", escaped(verdict.line.text), '"');
    if (const auto place = analysis::Place::parse(verdict.line.at))
      xml += cat(" file=\"", escaped(place->path), "\" line=\"", place->line, '"');
    xml += verdict.held() ? "/>\n"
                          : cat("><failure message=\"", escaped(verdict.complaint), "\">",
                                escaped(verdict.evidence), "</failure></testcase>\n");
  }
  return xml + "</testsuite>\n</testsuites>\n";
}

}  // namespace rc::report
