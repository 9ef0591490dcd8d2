#include "fuzz/input.h"

#include <sys/stat.h>

namespace rc::fuzz {

int levelOf(std::string_view input) {
  if (!consumePrefix(input, "#")) return language::kNewestApi;
  return language::parseApi(input.substr(0, input.find('\n'))).value_or(language::kNewestApi);
}

std::vector<std::string> questionsIn(std::string_view input) {
  constexpr size_t kMost = 12;
  std::vector<std::string> questions;
  for (const std::string_view word : fields(input)) {
    if (questions.size() == kMost) break;
    questions.emplace_back(word);
  }
  return questions;
}

std::string Files::write(std::string_view name, std::string_view bytes) const {
  // Init distrusts a file that others can write, and the umask may allow that.
  if (folder_.write(name, bytes)) ::chmod(path(name).c_str(), 0644);
  return path(name);
}

void Files::layOut(std::string_view input, std::string_view first) const {
  std::string name(first);
  std::string text;
  const auto finishFile = [&] {
    if (!text.empty()) write(name, std::exchange(text, {}));
  };
  for (std::string_view line : split(input, '\n')) {
    if (!consumePrefix(line, "--- ")) {
      text += cat(line, '\n');
      continue;
    }
    finishFile();
    const bool staysInside = !contains(line, "..") && line.find('\0') == std::string_view::npos;
    name = staysInside ? image::tidyPath(line) : first;
    if (name == "/") name = first;
  }
  finishFile();
}

}  // namespace rc::fuzz
