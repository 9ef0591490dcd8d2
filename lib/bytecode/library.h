#pragma once

#include <functional>
#include <unordered_map>
#include <variant>

#include "bytecode/program.h"
#include "image/image.h"
#include "support/diagnostic.h"

namespace rc::bytecode {

/// Where the linker gets units: from a program, and for a path that the program lacks, by
/// compiling the image's file. It must outlive whatever was linked from it.
class Library {
 public:
  using Reporter = std::function<void(const Diagnostic&)>;
  /// A script, or the paths of the scripts in a directory.
  using Found = std::variant<Unit, std::vector<std::string>>;

  /// `program` may be null. `report` hears what is wrong with the files that are compiled here.
  Library(const image::Image& image, const Program* program, Reporter report = {});

  Expected<Found> find(std::string_view path);

  /// What the program asks to have loaded instead of the image's boot scripts.
  std::vector<std::string_view> entries() const;

 private:
  Expected<Unit> compile(const std::string& path);

  const image::Image& image_;
  const Program* program_;
  Reporter report_;
  std::unordered_map<std::string_view, Unit> units_;
  std::unordered_map<std::string_view, std::vector<std::string>> directories_;
  std::vector<std::unique_ptr<Program>> compiled_;
};

}  // namespace rc::bytecode
