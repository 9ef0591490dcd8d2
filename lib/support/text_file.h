#pragma once

#include <string>
#include <string_view>

#include "support/expected.h"

/// Text files as editors save them.
namespace rc {

/// UTF-8's. Init takes it for a part of the first word.
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

/// "UTF-16" or "UTF-32" for a text that is, with a byte-order mark or without. Otherwise empty.
std::string_view wideEncodingOf(std::string_view bytes);

/// The text without a byte-order mark, as UTF-8 if it was wide, and with LF if its lines end in CR
/// alone. The bytes of a code page stay as they are, since nothing says which it is.
Expected<std::string> decodeText(std::string bytes);

/// The bytes of a regular file that is no larger than a text may be. That is EFBIG otherwise.
Expected<std::string> readVerbatim(const std::string& path);

}  // namespace rc
