#include "bytecode/library.h"

#include "bytecode/lowering.h"
#include "bytecode/source_script.h"
#include "support/limits.h"

namespace rc::bytecode {

Library::Library(const image::Image& image, const Program* program, Reporter report)
    : image_(image), program_(program), report_(std::move(report)) {
  if (!program) return;
  for (const format::Directory& directory : program->tables().directories) {
    directories_[program->text(directory.path)];
  }
  for (const format::Unit& record : program->tables().units) {
    const Unit unit{program, &record};
    const std::string_view path = unit.path();
    units_.emplace(path, unit);
    const auto parent = directories_.find(path.substr(0, std::max<size_t>(path.rfind('/'), 1)));
    if (parent != directories_.end()) parent->second.emplace_back(path);
  }
}

Expected<Library::Found> Library::find(std::string_view path) {
  if (path.empty()) return failWithCode(ENOENT, "''");
  const std::string tidy = image::tidyPath(path);
  const bool mayBeFile = !path.ends_with('/') && !path.ends_with("/.");
  if (const auto unit = units_.find(tidy); mayBeFile && unit != units_.end()) return unit->second;
  if (const auto listed = directories_.find(tidy); listed != directories_.end())
    return listed->second;

  if (image_.dialect().importsDirectories()) {
    auto listed = scriptsIn(image_.root, tidy);
    if (listed) return std::move(*listed);
    if (listed.error().code == EACCES) return Failure(listed.error());
  }
  if (!mayBeFile) return failWithCode(ENOTDIR, quote(path));
  const auto unit = compile(tidy);
  if (!unit) return Failure(unit.error());
  return *unit;
}

Expected<Unit> Library::compile(const std::string& path) {
  const auto script = SourceScript::read(image_, path);
  if (!script) return Failure(script.error());
  if (compiled_.size() == limits::kMostScripts)
    return fail(quote(path), " is past the limit of ", limits::kMostScripts, " scripts");
  if (report_) {
    for (const Diagnostic& diagnostic : (*script)->diagnostics) report_(diagnostic);
  }
  auto lowered = lower({.dialect = image_.dialect(), .units = {{path, &(*script)->checked}}});
  if (!lowered) return Failure(lowered.error());

  const Program& program = *compiled_.emplace_back(std::move(*lowered));
  const Unit unit{&program, &program.tables().units.front()};
  units_.emplace(unit.path(), unit);
  return unit;
}

std::vector<std::string_view> Library::entries() const {
  std::vector<std::string_view> paths;
  if (!program_) return paths;
  for (const format::Entry& entry : program_->tables().entries)
    paths.push_back(program_->text(entry.path));
  return paths;
}

}  // namespace rc::bytecode
