#include "rcexec/stage.h"

#include "image/inventory.h"
#include "sim/revision.h"
#include "sim/tree_image.h"

namespace rc::tools {

Expected<Request> Stage::prepare(Request request, const std::string& version) {
  if (!version.empty() && image::Root::open(version)) {
    request.root = version;
  } else if (!version.empty()) {
    // A tree's level may show only in its checkout, as the name of a branch.
    Request current = request;
    RC_TRY(layOutIfTree(current));
    request.init.api = current.init.api;

    RC_TRY(addFolder());
    const auto copy = sim::exportRevision(request.root, version, folders_.back());
    if (!copy)
      return failFrom(copy.error(), quote(version), " is neither a folder nor a commit of ",
                      quote(request.root));
    request.root = *copy;
  }
  RC_TRY(layOutIfTree(request));
  return request;
}

Expected<void> Stage::addFolder() {
  auto folder = sim::TemporaryFolder::create();
  if (!folder) return Failure(folder.error());
  folders_.push_back(std::move(*folder));
  return {};
}

Expected<void> Stage::layOutIfTree(Request& request) {
  if (request.namesScript()) return {};
  const auto root = image::Root::open(request.root);
  if (!root) return Failure(root.error());
  if (image::looksLikeImage(*root)) return {};

  RC_TRY(addFolder());
  const auto image = sim::layOutTree(request.root, request.init.api, folders_.back());
  if (!image) return Failure(image.error());
  request.root = folders_.back().path();
  request.init.api = image->api;
  request.assumptions.push_back(image->assumption);
  return {};
}

}  // namespace rc::tools
