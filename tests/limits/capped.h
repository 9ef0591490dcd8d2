#pragma once

#include "harness/process.h"
#include "harness/scratch.h"
#include "harness/test.h"

namespace rc::test {

/// A folder in which the real tools run, under a cap on their memory and CPU time.
class Capped : public Scratch {
 public:
  static constexpr const char* kFirstScript = "image/system/etc/init/hw/init.rc";

  /// The command lines with which each tool takes a script, and the folder `image`.
  static std::vector<Strings> eachToolOn(const std::string& script);
  static std::vector<Strings> eachToolOnImage();

  /// The first word names the tool. `prepare` is called in its process.
  Finished run(Strings words, const std::function<void()>& prepare = {}) const;

  /// Checks that the tool ends with `status`, and has said `piece` on either stream.
  void expect(const Strings& words, int status, std::string_view piece,
              const std::function<void()>& prepare = {}) const;
};

std::string repeated(std::string_view text, size_t times);

}  // namespace rc::test
