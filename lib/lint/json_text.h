#pragma once

#include <string>

#include "support/json.h"

namespace rc::lint {

/// The indented JSON that `write` gives to a stream, with a final newline.
template <typename Writer>
std::string jsonDocument(Writer write) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  // Unbuffered, each character would be a call of its own.
  stream.SetBuffered();
  llvm::json::OStream json(stream, 2);
  write(json);
  stream << '\n';
  stream.flush();
  return text;
}

}  // namespace rc::lint
