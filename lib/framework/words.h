#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace rc::framework {

/// The arguments of a program, of a request or of its answer.
using Words = std::vector<std::string>;

inline Words afterFirst(const Words& words, size_t count = 1) {
  if (words.size() <= count) return {};
  return {words.begin() + static_cast<std::ptrdiff_t>(count), words.end()};
}

/// An argv that points into `words`.
inline std::vector<char*> argvOf(Words& words) {
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  return argv;
}

}  // namespace rc::framework
