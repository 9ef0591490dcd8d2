#include "framework/config.h"

#include "support/files.h"

namespace rc::framework {

Expected<void> readConfig(const std::string& path, const LineReader& read) {
  const auto text = readFile(path);
  if (!text) return Failure(text.error());
  size_t number = 0;
  for (const std::string_view line : split(*text, '\n')) {
    ++number;
    if (line.find('\0') != std::string_view::npos) {
      return fail(path, ':', number, ": the line holds a NUL byte");
    }
    Words words;
    for (const std::string_view word : fields(line)) {
      if (word.starts_with('#')) break;
      words.emplace_back(word);
    }
    if (words.empty()) continue;
    if (const auto done = read(words); !done) return failFrom(done.error(), path, ':', number);
  }
  return {};
}

}  // namespace rc::framework
