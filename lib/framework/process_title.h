#pragma once

#include <span>
#include <string_view>

namespace rc::framework {

/// The name that `ps` shows. Setting it overwrites the program's arguments: copy them first.
class ProcessTitle {
 public:
  ProcessTitle(int argc, char** argv);

  /// A name longer than the original command line is cut short.
  void set(std::string_view name);

 private:
  std::span<char> block_;
};

}  // namespace rc::framework
