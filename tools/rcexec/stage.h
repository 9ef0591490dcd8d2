#pragma once

#include <deque>

#include "rcexec/request.h"
#include "sim/temporary_folder.h"

namespace rc::tools {

/// Makes images of commits and device trees. It must outlive the runs of them, which read their
/// scripts on demand.
class Stage {
 public:
  /// The request with an image as its root. `version` is another folder, or a commit of the root.
  Expected<Request> prepare(Request request, const std::string& version = {});

 private:
  Expected<void> addFolder();
  Expected<void> layOutIfTree(Request& request);

  std::deque<sim::TemporaryFolder> folders_;
};

}  // namespace rc::tools
