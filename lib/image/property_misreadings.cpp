#include "image/property_misreadings.h"

#include <algorithm>

#include "language/rule_names.h"
#include "support/text_file.h"

namespace rc::image {
namespace {

namespace rule = language::rule;

constexpr size_t kMostReported = 100;

bool saysSomething(std::string_view line) {
  line = trim(line);
  return !line.starts_with('#') && (contains(line, "=") || line.starts_with("import "));
}

}  // namespace

std::vector<Misreading> findPropertyMisreadings(std::string_view bytes) {
  if (const std::string_view wide = wideEncodingOf(bytes); !wide.empty()) {
    return {{rule::kFileEncoding,
             1,
             {0, 2},
             cat("this file is ", wide,
                 ", so init takes no property from it: save it as UTF-8 without a byte-order "
                 "mark")}};
  }

  std::vector<Misreading> found;
  uint32_t number = 1;
  const auto add = [&](std::string_view name, std::string_view fault, std::string message) {
    const auto begin = static_cast<uint32_t>(fault.data() - bytes.data());
    found.push_back(
        {name, number, {begin, begin + static_cast<uint32_t>(fault.size())}, std::move(message)});
  };
  for (std::string_view rest = bytes; !rest.empty() && found.size() < kMostReported; ++number) {
    const std::string_view line = trim(rest.substr(0, rest.find('\n')));
    rest.remove_prefix(std::min(rest.find('\n'), rest.size() - 1) + 1);

    if (const size_t nul = line.find('\0'); nul != kNowhere) {
      add(rule::kLostText, line.substr(nul, 1),
          "init stops at this NUL byte, and drops its line and the rest of the file");
      break;
    }
    if (const size_t cr = line.find('\r'); cr != kNowhere && contains(line.substr(cr), "=")) {
      add(rule::kLineEndings, line.substr(cr, 1),
          "this line ends in CR alone, so for init it runs on into the next: save the file with LF "
          "line ends");
    } else if (line.starts_with(kByteOrderMark)) {
      if (!saysSomething(line.substr(kByteOrderMark.size()))) continue;
      add(rule::kByteOrderMark, line.substr(0, kByteOrderMark.size()),
          "a byte-order mark spoils this line's name, so init drops it: save the file without one");
    } else if (!isAscii(line) && saysSomething(line) && !isUtf8(line)) {
      add(rule::kInvalidProperty, line,
          "this line is not UTF-8, so init refuses it: save the file as UTF-8");
    }
  }
  return found;
}

}  // namespace rc::image
