#pragma once

#include "bytecode/compilation.h"
#include "harness/scratch.h"
#include "harness/test.h"

namespace rc::test {

/// An image in a scratch folder, compiled.
struct Compiled {
  explicit Compiled(const Scratch& scratch, int api = language::kNewestApi)
      : image(image::Image::of(must(image::Root::open(scratch.path())), api)),
        compilation(must(bytecode::Compilation::of(bytecode::gatherImage(image)))) {}

  const bytecode::Program& program() const { return compilation.program(); }

  image::Image image;
  bytecode::Compilation compilation;
};

constexpr std::string_view kFirstScript = "/system/etc/init/hw/init.rc";

}  // namespace rc::test
