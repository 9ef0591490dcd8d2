#include "property/rules.h"

#include <array>

namespace rc::property {
namespace {

constexpr auto kIsNameCharacter = [] {
  std::array<bool, 256> table{};
  for (int c = 0; c < 256; ++c) {
    table[c] = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
               c == '.' || c == '_' || c == '-' || c == '@' || c == ':';
  }
  return table;
}();

}  // namespace

bool isLegalName(std::string_view name) {
  char previous = '.';
  for (const char c : name) {
    if (!kIsNameCharacter[static_cast<unsigned char>(c)] || (c == '.' && previous == '.'))
      return false;
    previous = c;
  }
  return previous != '.';
}

SetResult checkSetting(std::string_view name, std::string_view value) {
  if (!isLegalName(name)) {
    return refuse(Status::InvalidName,
                  cat(quote(name),
                      " is not a legal property name: use letters, digits and _-@: "
                      "with single dots between them"));
  }
  return checkValue(name, value);
}

SetResult checkValue(std::string_view name, std::string_view value) {
  if (value.size() >= kValueLimit && !isReadOnly(name)) {
    return refuse(Status::InvalidValue, cat("the value has ", value.size(),
                                            " bytes, and only ro.* "
                                            "properties may have more than ",
                                            kValueLimit - 1));
  }
  if (!isUtf8(value)) return refuse(Status::InvalidValue, "the value is not UTF-8");
  return {};
}

Expected<Setting> parseSetting(std::string_view text) {
  const size_t equals = text.find('=');
  if (equals == std::string_view::npos) return fail("expected NAME=VALUE, not ", quote(text));
  Setting setting{std::string(text.substr(0, equals)), std::string(text.substr(equals + 1))};
  if (const auto legal = checkSetting(setting.name, setting.value); !legal)
    return fail(legal.error().reason);
  return setting;
}

}  // namespace rc::property
