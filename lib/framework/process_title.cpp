#include "framework/process_title.h"

#include <sys/prctl.h>

#include <algorithm>
#include <cstring>
#include <string>

namespace rc::framework {

ProcessTitle::ProcessTitle(int argc, char** argv) {
  if (argc > 0) block_ = {argv[0], argv[argc - 1] + std::strlen(argv[argc - 1]) + 1};
}

void ProcessTitle::set(std::string_view name) {
  if (!block_.empty()) {
    std::ranges::fill(block_, '\0');
    name.copy(block_.data(), block_.size() - 1);
  }
  // The kernel keeps 15 characters. Packages differ at the end, so that is what Android keeps.
  constexpr size_t kKept = 15;
  if (name.size() > kKept) name.remove_prefix(name.size() - kKept);
  ::prctl(PR_SET_NAME, std::string(name).c_str());
}

}  // namespace rc::framework
