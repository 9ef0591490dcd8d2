#pragma once

#include <initrc/plugin.h>

#include <string>

#include "framework/runtime.h"
#include "framework/words.h"

namespace rc::framework {

/// Our side of the RcHost that a service or an app is given.
class Host : public RcHost {
 public:
  Host(Runtime& runtime, std::string name);
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;

  /// The lines given to `reply` since the last time.
  Words takeReply() { return std::exchange(reply_, {}); }

 private:
  static Host& of(RcHost* host) { return *static_cast<Host*>(host); }

  Runtime& runtime_;
  std::string name_;
  std::string lastValue_;
  Words reply_;
};

}  // namespace rc::framework
