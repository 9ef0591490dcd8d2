// libselinux keeps a block of match data with every pattern, and PCRE2 10.41 and later leave 20 kB
// of work space in each block that has been used: megabytes in all, for ever. The linker sends
// libselinux's matches here, where they use a block that is freed. It reads only their result.

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include <memory>

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {

decltype(pcre2_match_8) __real_pcre2_match_8;

int __wrap_pcre2_match_8(const pcre2_code* code, PCRE2_SPTR subject, PCRE2_SIZE length,
                         PCRE2_SIZE start, uint32_t options, pcre2_match_data* /*kept*/,
                         pcre2_match_context* context) {
  const std::unique_ptr<pcre2_match_data, decltype(&pcre2_match_data_free)> block(
      pcre2_match_data_create_from_pattern(code, nullptr), pcre2_match_data_free);
  if (!block) return PCRE2_ERROR_NOMEMORY;
  return __real_pcre2_match_8(code, subject, length, start, options, block.get(), context);
}
}
// NOLINTEND(readability-identifier-naming)
