#pragma once

#include <set>
#include <string>

namespace rc::sim {

/// What a device's own scripts bring, and what they count on.
struct Mentions {
  void add(std::string_view script);

  std::set<std::string, std::less<>> defined;      ///< Services.
  std::set<std::string, std::less<>> controlled;   ///< Services that commands name.
  std::set<std::string, std::less<>> vendorNames;  ///< Words that may be a vendor's users.
  bool mountsAll = false;
};

/// A first script with the platform's imports, events and classes at one level, the daemons that a
/// boot turns on, and an idle service for each of the platform's others that the device names.
std::string standInScript(int api, const Mentions& mentions);

}  // namespace rc::sim
