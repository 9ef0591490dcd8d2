#include "support/text_file.h"

#include <llvm/Support/ConvertUTF.h>

#include <algorithm>
#include <vector>

#include "support/files.h"
#include "support/limits.h"

namespace rc {
namespace {

struct WideEncoding {
  std::string_view name;
  size_t width;
  bool bigEndian;

  uint32_t unitAt(std::string_view bytes, size_t index) const {
    uint32_t unit = 0;
    for (size_t i = 0; i < width; ++i) {
      const size_t byte = index * width + (bigEndian ? i : width - 1 - i);
      unit = unit << 8 | static_cast<unsigned char>(bytes[byte]);
    }
    return unit;
  }

  /// Without a mark, the text shows it by starting with four bytes' worth of Latin letters.
  bool fits(std::string_view bytes) const {
    if (bytes.size() >= width && unitAt(bytes, 0) == 0xFEFF) return true;
    const auto isLatin = [&](size_t index) { return unitAt(bytes, index) - 1 < 0xFF; };
    return bytes.size() >= 4 && isLatin(0) && isLatin(4 / width - 1);
  }
};

/// The wider first, as its mark starts with the other's.
constexpr WideEncoding kWideEncodings[] = {
    {"UTF-32", 4, false}, {"UTF-32", 4, true}, {"UTF-16", 2, false}, {"UTF-16", 2, true}};

const WideEncoding* findWideEncoding(std::string_view bytes) {
  const auto* found = std::ranges::find_if(
      kWideEncodings, [&](const WideEncoding& encoding) { return encoding.fits(bytes); });
  return found == std::end(kWideEncodings) ? nullptr : found;
}

template <typename Unit, typename Convert>
Expected<std::string> toUtf8(std::string_view bytes, const WideEncoding& encoding,
                             Convert convert) {
  std::vector<Unit> units(bytes.size() / sizeof(Unit));
  for (size_t i = 0; i < units.size(); ++i) units[i] = static_cast<Unit>(encoding.unitAt(bytes, i));

  std::string text(units.size() * UNI_MAX_UTF8_BYTES_PER_CODE_POINT, '\0');
  const Unit* from = units.data();
  auto* to = reinterpret_cast<llvm::UTF8*>(text.data());
  const auto result =
      convert(&from, from + units.size(), &to, to + text.size(), llvm::strictConversion);
  text.resize(reinterpret_cast<char*>(to) - text.data());
  if (result == llvm::conversionOK && bytes.size() % sizeof(Unit) == 0) return text;
  return fail("it starts as ", encoding.name, ", and goes on as something else: save it as UTF-8");
}

}  // namespace

std::string_view wideEncodingOf(std::string_view bytes) {
  const WideEncoding* encoding = findWideEncoding(bytes);
  return encoding ? encoding->name : "";
}

Expected<std::string> decodeText(std::string bytes) {
  std::string text = std::move(bytes);
  if (const WideEncoding* wide = findWideEncoding(text)) {
    RC_TRY(assign(text, wide->width == 2
                            ? toUtf8<llvm::UTF16>(text, *wide, llvm::ConvertUTF16toUTF8)
                            : toUtf8<llvm::UTF32>(text, *wide, llvm::ConvertUTF32toUTF8)));
  }
  if (text.starts_with(kByteOrderMark)) text.erase(0, kByteOrderMark.size());
  if (!contains(trim(text), "\n")) std::ranges::replace(text, '\r', '\n');
  if (const size_t nul = text.find('\0'); nul != std::string::npos) {
    return fail("line ", std::count(text.data(), &text[nul], '\n') + 1,
                " holds a NUL byte: save it as UTF-8");
  }
  return text;
}

Expected<std::string> readVerbatim(const std::string& path) {
  return readFile(path, limits::kLargestText);
}

}  // namespace rc
