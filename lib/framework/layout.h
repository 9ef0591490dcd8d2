#pragma once

#include <sys/socket.h>

#include <string>
#include <string_view>

#include "framework/sockets.h"
#include "framework/words.h"
#include "property/paths.h"

namespace rc::framework {

/// Where the framework's files and sockets are.
struct Layout {
  std::string root;  ///< Put before each of them. Empty on a booted system.

  std::string preloadList() const { return root + "/system/etc/preload.conf"; }
  std::string serviceManifest() const { return root + "/system/etc/system_server.conf"; }
  std::string socketFolder() const { return cat(root, property::kSocketDirectory, '/'); }
  std::string propertyAreas() const { return root + property::kAreaDirectory; }
  std::string propertySocket() const { return cat(socketFolder(), property::kSocketName); }

  Words appFolders() const {
    return {root + "/system/priv-app", root + "/system/app", root + "/vendor/app",
            root + "/product/app"};
  }

  Address zygote(std::string_view socketName) const {
    return {cat(socketFolder(), socketName), SOCK_STREAM};
  }

  /// Abstract, because the stock definition of servicemanager gives it no socket and no right to
  /// make one in /dev/socket.
  Address registry() const { return {cat('@', root, "/servicemanager"), SOCK_SEQPACKET}; }
};

}  // namespace rc::framework
